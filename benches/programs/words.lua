-- Lua has hash tables and patterns built in, so this uses them.
local letters, parts, length, x = {}, {}, 0, 1
for digit = 0, 12 do letters[digit] = string.char(97 + digit) end
for _ = 1, 3000000 do
  x = x * 48271 % 2147483647
  local word = x // 50000 % (x % 50000 + 1)
  repeat
    length = length + 1
    parts[length] = letters[word % 13]
    word = word // 13
  until word == 0
  length = length + 1
  parts[length] = " "
end

local counts, sum = {}, 0
for word in table.concat(parts):gmatch("[^ ]+") do counts[word] = (counts[word] or 0) + 1 end
for _, count in pairs(counts) do sum = sum + count * count end
print(string.format("%d", sum))
