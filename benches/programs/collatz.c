#include "checked.h"

int main(void) {
  nat r = 0;
  for (nat n = 1; n < 400000; n = plus(n, 1))
    for (nat x = n; x != 1; r = plus(r, 1))
      x = rem(x, 2) == 0 ? quot(x, 2) : plus(times(3, x), 1);
  return answer(r);
}
