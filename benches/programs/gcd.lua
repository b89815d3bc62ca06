local r = 0
for i = 1, 1400 do
  for j = 1, 1400 do
    local a, b = i, j
    while a ~= b do
      if a > b then a = a - b else b = b - a end
    end
    r = r + a
  end
end
print(r)
