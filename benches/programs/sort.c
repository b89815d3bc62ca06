#include "array.h"

typedef ARRAY(int64_t) numbers;

static void sort(numbers a, int64_t low, int64_t high) {
  if (low >= high) return;
  int64_t pivot = AT(a, (low + high) / 2), i = low, j = high;
  while (i <= j) {
    while (AT(a, i) < pivot) i++;
    while (AT(a, j) > pivot) j--;
    if (i <= j) {
      int64_t old = AT(a, i);
      AT(a, i) = AT(a, j);
      AT(a, j) = old;
      i++, j--;
    }
  }
  sort(a, low, j);
  sort(a, i, high);
}

int main(void) {
  int64_t n = 2000000, x = 1, sum = 0;
  numbers a = NEW(n, int64_t);
  for (int64_t i = 0; i < n; i++) AT(a, i) = x = x * 48271 % 2147483647;
  sort(a, 0, n - 1);
  for (int64_t i = 0; i < n; i++) sum = (sum * 31 + AT(a, i)) % 1000000007;
  return answer(sum);
}
