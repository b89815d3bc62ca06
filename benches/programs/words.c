#include <string.h>

#include "array.h"

typedef ARRAY(char) bytes;
typedef struct { bytes word; int64_t count; } entry;

static void append(bytes *text, int64_t *room, char byte) {
  if (text->length == *room) text->items = realloc(text->items, *room = 2 * *room + 16);
  text->items[text->length++] = byte;
}

static bool equal(bytes a, bytes b) { return a.length == b.length && !memcmp(a.items, b.items, a.length); }

int main(void) {
  bytes text = {0};
  int64_t room = 0, x = 1, sum = 0;
  for (int n = 0; n < 3000000; n++) {
    x = x * 48271 % 2147483647;
    int64_t word = x / 50000 % (x % 50000 + 1);
    do append(&text, &room, 'a' + word % 13); while (word /= 13);
    append(&text, &room, ' ');
  }
  ARRAY(entry) table = NEW(131072, entry);
  for (int64_t i = 0; i < text.length; i++) {
    int64_t start = i;
    uint64_t hash = 0;
    for (; AT(text, i) != ' '; i++) hash = (hash ^ AT(text, i)) * 1099511628211;
    bytes word = {&AT(text, start), i - start};
    int64_t slot = hash * 0x9e3779b97f4a7c15 >> 47;
    while (AT(table, slot).count > 0 && !equal(AT(table, slot).word, word)) slot = (slot + 1) & 131071;
    if (AT(table, slot).count++ == 0) AT(table, slot).word = word;
  }
  for (int64_t i = 0; i < table.length; i++) sum += AT(table, i).count * AT(table, i).count;
  return answer(sum);
}
