#include "checked.h"

int main(void) {
  nat r = 0, a = 1;
  nat b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0, i = 0, j = 0, k = 0, m = 0, n = 0;
  nat o = 0, p = 0, q = 0, s = 0, t = 0, u = 0, v = 0, w = 0, x = 0, y = 0, z = 0;
  for (nat left = 8000000; left > 0; left--) {
    a = rem(plus(a, h), 65536); b = rem(plus(b, i), 65536); c = rem(plus(c, j), 65536);
    d = rem(plus(d, k), 65536); e = rem(plus(e, m), 65536); f = rem(plus(f, n), 65536);
    g = rem(plus(g, o), 65536); h = rem(plus(h, p), 65536); i = rem(plus(i, q), 65536);
    j = rem(plus(j, s), 65536); k = rem(plus(k, t), 65536); m = rem(plus(m, u), 65536);
    n = rem(plus(n, v), 65536); o = rem(plus(o, w), 65536); p = rem(plus(p, x), 65536);
    q = rem(plus(q, y), 65536); s = rem(plus(s, z), 65536); t = rem(plus(t, a), 65536);
    u = rem(plus(u, b), 65536); v = rem(plus(v, c), 65536); w = rem(plus(w, d), 65536);
    x = rem(plus(x, e), 65536); y = rem(plus(y, f), 65536); z = rem(plus(z, g), 65536);
    r = plus(r, z);
  }
  return answer(r);
}
