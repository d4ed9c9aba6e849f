// Quick looks at long text. Blocks of a fixed size let the compiler take many bytes at once.
#include <string.h>

#include "native.h"

enum { BLOCK = 128 };

size_t count_breaks(const char *text, size_t length) {
  size_t count = 0, at = 0;
  for (; length - at >= BLOCK; at += BLOCK) {
    unsigned char own = 0;
    for (size_t n = 0; n < BLOCK; n++) own += text[at + n] == '\n';
    count += own;
  }
  while (at < length) count += text[at++] == '\n';
  return count;
}

void line_starts(const char *text, size_t length, int32_t *starts) {
  const char *p = text, *end = text + length;
  for (*starts++ = 0; (p = memchr(p, '\n', (size_t)(end - p)));) *starts++ = (int32_t)(++p - text);
}

static const char WORD[] = "include";

// A sum, unlike a chain of `||`, gives the compiler no reason to branch.
static inline unsigned char is_sign(char c) {
  return (c == ';') + (c == ':') + (c == '=') + (c == '#') + (c == '/') + (c == '(') + (c == '[') + (c == '{') +
         (c == '\'') + (c == '"');
}

static bool may_have_sign(const char *block) {
  unsigned char found = 0;
  for (size_t n = 0; n < BLOCK; n++) found |= is_sign(block[n]) + ((block[n] == WORD[0]) & (block[n + 4] == WORD[4]));
  return found;
}

size_t first_sign(const char *text, size_t length) {
  for (size_t at = 0; at < length;) {
    if (length - at >= BLOCK + sizeof WORD && !may_have_sign(text + at)) {
      at += BLOCK;
      continue;
    }
    for (size_t stop = length - at > BLOCK ? at + BLOCK : length; at < stop; at++) {
      if (is_sign(text[at])) return at;
      if (text[at] == WORD[0] && length - at >= sizeof WORD - 1 && !memcmp(text + at, WORD, sizeof WORD - 1)) return at;
    }
  }
  return length;
}
