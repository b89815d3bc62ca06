#include "checked.h"

int main(void) {
  int64_t r = 0;
  double cy = -1.5;
  for (int row = 0; row < 1024; row++, cy += 0.0029296875) {
    double cx = -2.0;
    for (int column = 0; column < 1024; column++, cx += 0.0029296875) {
      double x = 0, y = 0, xx = 0, yy = 0;
      int64_t n = 0;
      for (; n < 200 && xx + yy <= 4.0; n++) {
        y = (x + x) * y + cy;
        x = xx - yy + cx;
        xx = x * x;
        yy = y * y;
      }
      r += n;
    }
  }
  return answer(r);
}
