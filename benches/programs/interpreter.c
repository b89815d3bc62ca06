#include "array.h"

typedef ARRAY(int64_t) numbers;

static int64_t run(numbers code, int64_t input) {
  numbers memory = NEW(2, int64_t), stack = NEW(16, int64_t);
  AT(memory, 0) = input;
  for (int64_t pc = 0, top = 0, right;;) {
    int64_t operand = AT(code, pc + 1), op = AT(code, pc);
    pc += 2;
    switch (op) {
      case 0: AT(stack, ++top) = operand; break;
      case 1: AT(stack, ++top) = AT(memory, operand); break;
      case 2: AT(memory, operand) = AT(stack, top--); break;
      case 3: right = AT(stack, top--); AT(stack, top) += right; break;
      case 4: right = AT(stack, top--); AT(stack, top) -= right; break;
      case 5: right = AT(stack, top--); AT(stack, top) *= right; break;
      case 6: right = AT(stack, top--); if (right) AT(stack, top) %= right; break;
      case 7: if (AT(stack, top--) == 0) pc = operand; break;
      case 8: pc = operand; break;
      case 9: return AT(memory, operand);
      default: abort();
    }
  }
}

int main(void) {
  int64_t code[] = {1,0, 7,30, 1,1, 0,31, 5,0, 1,0, 3,0, 0,1000003, 6,0, 2,1, 1,0, 0,1, 4,0, 2,0, 8,0, 9,1};
  return answer(run((numbers){code, sizeof code / sizeof *code}, 5000000));
}
