local r, cy = 0, -1.5
for _ = 1, 1024 do
  local cx = -2.0
  for _ = 1, 1024 do
    local x, y, xx, yy, n = 0.0, 0.0, 0.0, 0.0, 0
    while n < 200 and xx + yy <= 4.0 do
      y = (x + x) * y + cy
      x = xx - yy + cx
      xx = x * x
      yy = y * y
      n = n + 1
    end
    r = r + n
    cx = cx + 0.0029296875
  end
  cy = cy + 0.0029296875
end
print(r)
