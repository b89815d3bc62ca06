local sqrt = math.sqrt

local function advance(bodies)
  local count = #bodies
  for i = 1, count do
    local a = bodies[i]
    local x, y, z, vx, vy, vz, mass = a.x, a.y, a.z, a.vx, a.vy, a.vz, a.mass
    for j = i + 1, count do
      local b = bodies[j]
      local dx, dy, dz = b.x - x, b.y - y, b.z - z
      local square = dx * dx + dy * dy + dz * dz + 0.25
      local pull = 0.001 / (square * sqrt(square))
      local k = pull * b.mass
      vx, vy, vz = vx + dx * k, vy + dy * k, vz + dz * k
      k = pull * mass
      b.vx, b.vy, b.vz = b.vx - dx * k, b.vy - dy * k, b.vz - dz * k
    end
    a.x, a.y, a.z, a.vx, a.vy, a.vz = x + vx * 0.001, y + vy * 0.001, z + vz * 0.001, vx, vy, vz
  end
end

local bodies, sum = {}, 0
for i = 0, 7 do
  bodies[i + 1] = { x = i + 0.0, y = i * i % 5 + 0.0, z = i % 3 + 0.0, vx = 0.0, vy = 0.0, vz = 0.0, mass = i + 1.0 }
end
for _ = 1, 1000000 do advance(bodies) end
for i = 8, 1, -1 do sum = sum + math.abs(bodies[i].x) end
print(string.format("%d", math.floor(sum * 1e6)))
