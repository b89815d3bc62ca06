local r = 0
for n = 1, 399999 do
  local x = n
  while x ~= 1 do
    if x & 1 == 0 then x = x >> 1 else x = 3 * x + 1 end
    r = r + 1
  end
end
print(r)
