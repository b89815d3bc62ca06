local function run(code, input)
  local memory, stack, pc, top = { input, 0 }, {}, 1, 0
  while true do
    local op, operand = code[pc], code[pc + 1]
    pc = pc + 2
    if op < 3 then
      if op == 0 then top = top + 1; stack[top] = operand
      elseif op == 1 then top = top + 1; stack[top] = memory[operand + 1]
      else memory[operand + 1] = stack[top]; top = top - 1 end
    elseif op < 7 then
      local right = stack[top]
      top = top - 1
      if op == 3 then stack[top] = stack[top] + right
      elseif op == 4 then stack[top] = stack[top] - right
      elseif op == 5 then stack[top] = stack[top] * right
      else stack[top] = stack[top] % right end
    elseif op == 7 then
      if stack[top] == 0 then pc = operand + 1 end
      top = top - 1
    elseif op == 8 then pc = operand + 1
    else return memory[operand + 1] end
  end
end

print(run({ 1,0, 7,30, 1,1, 0,31, 5,0, 1,0, 3,0, 0,1000003, 6,0, 2,1, 1,0, 0,1, 4,0, 2,0, 8,0, 9,1 }, 5000000))
