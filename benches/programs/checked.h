/* Stackwright's naturals in C, as far as a word goes: overflow traps, minus stops at 0, and division is total. */
#include <inttypes.h>
#include <stdio.h>

typedef uint64_t nat;

static inline nat plus(nat a, nat b) { nat r; if (__builtin_add_overflow(a, b, &r)) __builtin_trap(); return r; }
static inline nat times(nat a, nat b) { nat r; if (__builtin_mul_overflow(a, b, &r)) __builtin_trap(); return r; }
static inline nat minus(nat a, nat b) { return a > b ? a - b : 0; }
static inline nat quot(nat a, nat b) { return b ? a / b : 0; }
static inline nat rem(nat a, nat b) { return b ? a % b : a; }
static inline int answer(nat r) { return printf("%" PRIu64 "\n", r) < 0; }
