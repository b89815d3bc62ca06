#include "array.h"

typedef ARRAY(double) row;
typedef ARRAY(row) rows;

static rows matrix(int64_t n, int64_t modulus) {
  rows m = NEW(n, row);
  for (int64_t i = 0; i < n; i++) {
    row r = AT(m, i) = (row)NEW(n, double);
    for (int64_t j = 0; j < n; j++) AT(r, j) = (i + i * j) % modulus;
  }
  return m;
}

static rows product(int64_t n, rows a, rows b) {
  rows c = NEW(n, row);
  for (int64_t i = 0; i < n; i++) {
    row from = AT(a, i), to = AT(c, i) = (row)NEW(n, double);
    for (int64_t j = 0; j < n; j++) {
      double sum = 0;
      for (int64_t k = 0; k < n; k++) sum += AT(from, k) * AT(AT(b, k), j);
      AT(to, j) = sum;
    }
  }
  return c;
}

int main(void) {
  int64_t n = 500, sum = 0;
  rows c = product(n, matrix(n, 7), matrix(n, 11));
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j < n; j++) sum = (sum * 31 + (int64_t)AT(AT(c, i), j)) % 1000000007;
  return answer(sum);
}
