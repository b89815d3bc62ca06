/* Stackwright's arrays in C: each knows its length, and an index out of range traps. */
#include <stdbool.h>
#include <stdlib.h>

#include "checked.h"

#define ARRAY(T) struct { T *items; int64_t length; }
#define NEW(n, T) { calloc((n), sizeof(T)), (n) }
#define AT(array, index) ((array).items[within((index), (array).length)])

static inline int64_t within(int64_t index, int64_t length) {
  if ((uint64_t)index >= (uint64_t)length) __builtin_trap();
  return index;
}
