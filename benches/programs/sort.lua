local function sort(a, low, high)
  while low < high do
    local pivot, i, j = a[(low + high) // 2], low, high
    while i <= j do
      while a[i] < pivot do i = i + 1 end
      while a[j] > pivot do j = j - 1 end
      if i <= j then
        a[i], a[j] = a[j], a[i]
        i, j = i + 1, j - 1
      end
    end
    sort(a, low, j)
    low = i
  end
end

local n, a, x, sum = 2000000, {}, 1, 0
for i = 1, n do
  x = x * 48271 % 2147483647
  a[i] = x
end
sort(a, 1, n)
for i = 1, n do sum = (sum * 31 + a[i]) % 1000000007 end
print(sum)
