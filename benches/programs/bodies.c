#include <math.h>

#include "array.h"

typedef struct { double x, y, z; } vector;
typedef struct { vector place, velocity; double mass; } body;
typedef ARRAY(body) system_t;

static void advance(system_t bodies) {
  for (int64_t i = 0; i < bodies.length; i++) {
    body a = AT(bodies, i);
    for (int64_t j = i + 1; j < bodies.length; j++) {
      body *b = &AT(bodies, j);
      double dx = b->place.x - a.place.x, dy = b->place.y - a.place.y, dz = b->place.z - a.place.z;
      double square = dx * dx + dy * dy + dz * dz + 0.25, pull = 0.001 / (square * sqrt(square));
      double k = pull * b->mass;
      a.velocity.x += dx * k, a.velocity.y += dy * k, a.velocity.z += dz * k;
      k = pull * a.mass;
      b->velocity.x -= dx * k, b->velocity.y -= dy * k, b->velocity.z -= dz * k;
    }
    a.place.x += a.velocity.x * 0.001, a.place.y += a.velocity.y * 0.001, a.place.z += a.velocity.z * 0.001;
    AT(bodies, i) = a;
  }
}

int main(void) {
  system_t bodies = NEW(8, body);
  for (int i = 0; i < 8; i++) AT(bodies, i) = (body){{i, i * i % 5, i % 3}, {0, 0, 0}, i + 1};
  for (int step = 0; step < 1000000; step++) advance(bodies);
  double sum = 0;
  for (int i = 7; i >= 0; i--) sum += fabs(AT(bodies, i).place.x);
  return answer(sum * 1e6);
}
