local function matrix(n, modulus)
  local m = {}
  for i = 0, n - 1 do
    local row = {}
    for j = 0, n - 1 do row[j + 1] = (i + i * j) % modulus + 0.0 end
    m[i + 1] = row
  end
  return m
end

local function product(n, a, b)
  local c = {}
  for i = 1, n do
    local from, to = a[i], {}
    for j = 1, n do
      local sum = 0.0
      for k = 1, n do sum = sum + from[k] * b[k][j] end
      to[j] = sum
    end
    c[i] = to
  end
  return c
end

local n, sum = 500, 0
local c = product(n, matrix(n, 7), matrix(n, 11))
for i = 1, n do
  for j = 1, n do sum = (sum * 31 + math.floor(c[i][j])) % 1000000007 end
end
print(sum)
