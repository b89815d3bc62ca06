#include "checked.h"

int main(void) {
  nat r = 0;
  for (nat n = 2; n < 1000000; n = plus(n, 1)) {
    nat d = 2, p = 1;
    while (p == 1 && times(d, d) <= n)
      if (rem(n, d) == 0) p = 0; else d = plus(d, 1);
    r = plus(r, p);
  }
  return answer(r);
}
