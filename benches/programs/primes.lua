local r = 0
for n = 2, 999999 do
  local d, p = 2, 1
  while p == 1 and d * d <= n do
    if n % d == 0 then p = 0 else d = d + 1 end
  end
  r = r + p
end
print(r)
