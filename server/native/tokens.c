// Data-mode text to cells. Punctuation becomes MARK_BASE plus its character; `:=` counts as `=`.
#include <stdlib.h>
#include <string.h>

#include "native.h"

enum Class { ODD, PLAIN, SPACE, PUNCTUATION, QUOTE, COMMENT };

static unsigned char classes[256];

static void classify(void) {
  for (int c = 0; c < 256; c++) {
    bool letter = (c | 32) >= 'a' && (c | 32) <= 'z';
    if (c >= 128 || letter || (c >= '0' && c <= '9')) classes[c] = PLAIN;
  }
  for (const char *c = "_.+-"; *c; c++) classes[(int)*c] = PLAIN;
  for (const char *c = " \t\n\v\f\r,"; *c; c++) classes[(int)*c] = SPACE;
  for (const char *c = "()[]:;="; *c; c++) classes[(int)*c] = PUNCTUATION;
  classes['\''] = classes['"'] = QUOTE;
  classes['#'] = COMMENT;
}

static inline enum Class class_of(char c) { return classes[(unsigned char)c]; }
static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

static inline Cell number_cell(double value) {
  Cell cell;
  memcpy(&cell, &value, sizeof cell);
  return cell;
}

static bool read_hexadecimal(const char *p, const char *end, double *value) {
  double mantissa = 0;
  long exponent = 0, power = 0;
  bool point = false, digits = false;
  for (; p < end && (*p | 32) != 'p'; p++) {
    int digit = is_digit(*p) ? *p - '0' : (*p | 32) >= 'a' && (*p | 32) <= 'f' ? (*p | 32) - 'a' + 10 : -1;
    if (digit < 0 && (*p != '.' || point)) return false;
    if (digit < 0) {
      point = true;
      continue;
    }
    mantissa = mantissa * 16 + digit;
    exponent -= 4 * point;
    digits = true;
  }
  if (p < end) {
    bool negative = ++p < end && *p == '-';
    if (p < end && (*p == '-' || *p == '+')) p++;
    if (p == end) return false;
    for (; p < end; p++) {
      if (!is_digit(*p)) return false;
      if (power < 5000) power = power * 10 + (*p - '0');
    }
    exponent += negative ? -power : power;
  }
  for (; exponent > 0; exponent--) mantissa *= 2;
  for (; exponent < 0; exponent++) mantissa /= 2;
  *value = mantissa;
  return digits;
}

static bool read_decimal(const char *start, const char *end, NumberParser parse_number, double *value) {
  static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  const char *p = start, *letter = NULL;
  uint64_t mantissa = 0;
  long digits = 0, exponent = 0;
  for (; p < end && is_digit(*p); p++, digits++) mantissa = mantissa * 10 + (uint64_t)(*p - '0');
  if (p < end && *p == '.') {
    for (p++; p < end && is_digit(*p); p++, digits++, exponent--) mantissa = mantissa * 10 + (uint64_t)(*p - '0');
  }
  if (!digits) return false;
  if (p < end) {
    if ((*p | 32) != 'e' && (*p | 32) != 'd') return false;
    letter = p++;
    bool negative = p < end && *p == '-';
    if (p < end && (*p == '-' || *p == '+')) p++;
    if (p == end) return false;
    long power = 0;
    for (; p < end; p++) {
      if (!is_digit(*p)) return false;
      if (power < 100000) power = power * 10 + (*p - '0');
    }
    exponent += negative ? -power : power;
  }
  // Both factors are exact doubles here, so one operation rounds correctly.
  if (digits <= 15 && exponent >= -22 && exponent <= 22) {
    *value = exponent < 0 ? (double)mantissa / POWERS[-exponent] : (double)mantissa * POWERS[exponent];
    return true;
  }
  size_t length = (size_t)(end - start);
  char *copy = malloc(length + 1);
  if (!copy) return false;
  memcpy(copy, start, length);
  copy[length] = 0;
  if (letter) copy[letter - start] = 'e';
  *value = parse_number(copy);
  free(copy);
  return true;
}

bool read_number(const char *p, const char *end, NumberParser parse_number, Cell *cell) {
  bool negative = *p == '-';
  if (negative || *p == '+') p++;
  if (p == end) return false;
  double value;
  if (*p == 'I') {
    *cell = 0x7FF0000000000000ull | (Cell)negative << 63;
    return end - p == 8 && !memcmp(p, "Infinity", 8);
  }
  if (*p > '9') return false;
  bool hexadecimal = end - p > 2 && p[0] == '0' && (p[1] | 32) == 'x';
  if (hexadecimal ? !read_hexadecimal(p + 2, end, &value) : !read_decimal(p, end, parse_number, &value)) {
    return false;
  }
  *cell = number_cell(negative && value != 0 ? -value : value);
  return true;
}

// The closing quote, or NULL if the line ends first.
static const char *closing_quote(const char *p, const char *end) {
  char quote = *p;
  for (p++; p < end; p++) {
    if (*p == quote && (p + 1 == end || p[1] != quote)) return p;
    if (*p == quote) p++;
    else if (*p == '\n' && p[-1] != '\\' && !(p[-1] == '\r' && p[-2] == '\\')) break;
  }
  return NULL;
}

static int64_t intern_quoted(const char *open, const char *close) {
  char *text = malloc((size_t)(close - open)), *out = text;
  if (!text) return -1;
  for (const char *p = open + 1; p < close; p++) {
    if (*p == '\\' && (p[1] == '\n' || p[1] == '\r')) p += p[1] == '\r' && p[2] == '\n' ? 2 : 1;
    *out++ = *p;
    if (*p == *open) p++;
  }
  int64_t id = intern_string(text, (size_t)(out - text));
  free(text);
  return id;
}

static inline bool opens_comment(const char *p, const char *end) { return *p == '/' && p + 1 < end && p[1] == '*'; }

static const char *comment_end(const char *p, const char *end) {
  for (p += 2; p + 1 < end; p++) {
    if (p[0] == '*' && p[1] == '/') return p + 2;
  }
  return NULL;
}

// Data repeats its words, so the cells of short ones are remembered under their spelling.
typedef struct {
  uint64_t low, high;  // The bytes before the next blank, padded with zeros.
  Cell cell;
} Remembered;
enum { MEMORY_BITS = 14, LONGEST_REMEMBERED = 15 };
static Remembered remembered[1 << MEMORY_BITS];
static const uint64_t ONES = 0x0101010101010101ull;

// A mask of the bytes before the first blank or control character; all of them if there is none.
static inline uint64_t before_blank(uint64_t bytes) {
  uint64_t blanks = (bytes - 0x21 * ONES) & ~bytes & 0x80 * ONES;
  return ((blanks & (0 - blanks)) >> 7) - 1;
}

static inline size_t bytes_in(uint64_t mask) { return (size_t)((mask & ONES) * ONES >> 56); }

// Needs 16 bytes of text. Its length is 0 if the word is too long, or the machine big-endian.
static inline size_t spelling_at(const char *p, Remembered *word) {
  static const uint16_t ONE = 1;
  memcpy(&word->low, p, 8);
  uint64_t mask = before_blank(word->low);
  size_t length = bytes_in(mask);
  word->low &= mask;
  word->high = 0;
  if (length == 8) {
    memcpy(&word->high, p + 8, 8);
    word->high &= mask = before_blank(word->high);
    length += bytes_in(mask);
  }
  return length <= LONGEST_REMEMBERED && *(const char *)&ONE && class_of(p[length]) == SPACE ? length : 0;
}

static inline Remembered *place_of(Remembered word) {
  return &remembered[((word.low ^ word.high * 0xD6E8FEB86659FD93ull) * 0x9E3779B97F4A7C15ull) >> (64 - MEMORY_BITS)];
}

// The cell of the bare word at `*at`, which moves past it. False when out of memory.
static inline bool read_word(const char **at, const char *end, NumberParser parse_number, Cell *cell, bool *has_dots) {
  const char *start = *at, *p = start;
  while (p < end && class_of(*p) == PLAIN) p++;
  const char *plain_end = p;
  while (p < end && class_of(*p) <= PLAIN && !opens_comment(p, end)) p++;
  *at = p;
  if (p != plain_end) *cell = UNKNOWN_CELL;
  else if (p - start == 1 && *start == '.') *cell = MARK_BASE | '.';
  else if (!read_number(start, p, parse_number, cell)) {
    int64_t id = intern_string(start, (size_t)(p - start));
    *cell = STRING_BASE | (Cell)id;
    for (const char *c = start + 1; c < p; c++) *has_dots |= *c == '.' && c[-1] == '.';
    return id >= 0;
  }
  return true;
}

static inline void add(Tokens *out, Cell cell, ptrdiff_t start, ptrdiff_t end, bool starts_line) {
  if (out->spans) {
    out->spans[2 * out->cell_count] = (int32_t)start;
    out->spans[2 * out->cell_count + 1] = (int32_t)end;
  }
  out->starts_line[out->cell_count] = starts_line;
  out->cells[out->cell_count++] = cell;
}

bool tokenize(const char *text, size_t length, NumberParser parse_number, Tokens *result) {
  if (classes['a'] != PLAIN) classify();
  const char *p = text, *end = text + length;
  Tokens out = {result->cells, result->marks, result->spans, result->starts_line, result->most};
  bool broken = false;
  ptrdiff_t patience = 512;  // Where most words are new, looking them up only costs.
  for (size_t most = out.most ? out.most : length; p < end && out.cell_count < most;) {
    enum Class kind = class_of(*p);
    if (kind == SPACE) {
      broken |= *p++ == '\n';
      continue;
    }
    const char *start = p, *close;
    Cell cell = UNKNOWN_CELL;
    Remembered word = {0};
    size_t size = patience > 0 && kind == PLAIN && end - p > LONGEST_REMEMBERED ? spelling_at(p, &word) : 0;
    Remembered *known = size ? place_of(word) : NULL;
    if (known && known->low == word.low && known->high == word.high) {
      patience++;
      add(&out, known->cell, p - text, p + size - text, broken);
      broken = p[size] == '\n';
      p += size + 1;
      continue;
    }
    if (kind == COMMENT) {
      while (p < end && *p != '\n' && *p != '\r') p++;
      continue;
    } else if (kind == PUNCTUATION || *p == '*') {
      if (*p == ':' && p + 1 < end && p[1] == '=') p++;
      cell = MARK_BASE | (Cell)*p++;
      out.marks[out.mark_count++] = (int32_t)out.cell_count;
    } else if (kind == QUOTE) {
      if ((close = closing_quote(p, end))) {
        int64_t id = intern_quoted(p, close);
        if (id < 0) return false;
        cell = STRING_BASE | (Cell)id;
        p = close + 1;
      } else {
        while (p < end && *p != '\n' && *p != '\r' && *p != ';') p++;
      }
    } else if (opens_comment(p, end)) {
      if ((p = comment_end(p, end))) {
        broken |= memchr(start, '\n', (size_t)(p - start)) != NULL;
        continue;
      }
      p = end;
    } else {
      const char *after = p;
      bool has_dots = false;
      if (!read_word(&after, end, parse_number, &word.cell, &has_dots)) return false;
      if (known && after == p + size && !has_dots && word.cell != UNKNOWN_CELL) *known = word;
      patience--;
      out.has_dots |= has_dots;
      cell = word.cell;
      p = after;
    }
    out.unreadable_count += cell == UNKNOWN_CELL;
    add(&out, cell, start - text, p - text, broken);
    broken = false;
  }
  out.starts_line[out.cell_count] = broken;
  *result = out;
  return true;
}
