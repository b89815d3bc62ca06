#include "array.h"

static int64_t primes(int64_t n) {
  ARRAY(bool) composite = NEW(n + 1, bool);
  int64_t count = 0;
  for (int64_t i = 2; i <= n; i++) {
    if (AT(composite, i)) continue;
    count++;
    for (int64_t j = i * i; j <= n; j += i) AT(composite, j) = true;
  }
  free(composite.items);
  return count;
}

int main(void) {
  int64_t total = 0;
  for (int round = 0; round < 10; round++) total += primes(5000000 + 100 * round);
  return answer(total);
}
