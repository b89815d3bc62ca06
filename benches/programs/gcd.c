#include "checked.h"

int main(void) {
  nat r = 0;
  for (nat i = 1; i <= 1400; i = plus(i, 1))
    for (nat j = 1; j <= 1400; j = plus(j, 1)) {
      nat a = i, b = j;
      while (a != b)
        if (a > b) a = minus(a, b); else b = minus(b, a);
      r = plus(r, a);
    }
  return answer(r);
}
