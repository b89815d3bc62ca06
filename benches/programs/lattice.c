#include "checked.h"

int main(void) {
  nat r = 0;
  for (nat x = 0; x < 400; x = plus(x, 1))
    for (nat y = 0; y < 400; y = plus(y, 1))
      for (nat z = 0; z < 400; z = plus(z, 1))
        if (plus(plus(times(x, x), times(y, y)), times(z, z)) <= 160000) r = plus(r, 1);
  return answer(r);
}
