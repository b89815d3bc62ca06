local r = 0
for x = 0, 399 do
  for y = 0, 399 do
    for z = 0, 399 do
      if x * x + y * y + z * z <= 160000 then r = r + 1 end
    end
  end
end
print(r)
