// Stretches of plain statements, as programs write them, read into columns.
//
// This only takes statements apart; it judges none. A declaration's shape is its text with each
// variable as `v`, each name known to be a parameter as `p`, each number as 0 or 2, and no term of
// a sum twice. The parser and the rules then see each distinct shape once. Whatever a shape cannot
// stand for is not plain.
#include <stdlib.h>
#include <string.h>

#include "native.h"

enum { DEEPEST = 32, TERMS_REMEMBERED = 12, WIDEST = 20 };

typedef struct {
  const char *text, *at, *end;
  const SeriesRules *rules;
  Series *out;
  bool has_failed;  // For want of memory.
} Reader;

typedef struct {
  const char *start;
  size_t length;
} Word;

static void add(Reader *reader, Buffer *buffer, const void *bytes, size_t size) {
  if (buffer->size + size > buffer->room) {
    size_t room = 2 * (buffer->size + size) + 256;
    char *larger = realloc(buffer->bytes, room);
    reader->has_failed |= !larger;
    if (!larger) return;
    buffer->bytes = larger;
    buffer->room = room;
  }
  memcpy(buffer->bytes + buffer->size, bytes, size);
  buffer->size += size;
}

static void shape(Reader *reader, const char *start, size_t length) {
  add(reader, &reader->out->shapes, start, length);
  add(reader, &reader->out->shapes, " ", 1);
}

static inline char peek(const Reader *reader) { return reader->at < reader->end ? *reader->at : 0; }
static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool is_letter(char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; }
static inline bool is_name_part(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
static inline bool is(Word word, const char *text) {
  return word.length == strlen(text) && !memcmp(word.start, text, word.length);
}

// Stops before a comment that could close a block comment around the whole stretch.
static char skip_blank(Reader *reader) {
  for (;;) {
    char c = peek(reader);
    if (c == ' ' || c == '\t' || c == '\n' || c == '\r') {
      reader->at++;
      continue;
    }
    if (c != '#') return c;
    const char *p = reader->at;
    for (; p < reader->end && *p != '\n' && *p != '\r'; p++) {
      if (*p == '/' && p[-1] == '*') return c;
    }
    reader->at = p;
  }
}

static bool take(Reader *reader, const char *sign) {
  size_t length = strlen(sign);
  skip_blank(reader);
  if ((size_t)(reader->end - reader->at) < length || memcmp(reader->at, sign, length)) return false;
  reader->at += length;
  return true;
}

static Word read_word(Reader *reader) {
  Word word = {NULL, 0};
  if (!is_letter(skip_blank(reader))) return word;
  word.start = reader->at;
  while (is_name_part(peek(reader))) reader->at++;
  word.length = (size_t)(reader->at - word.start);
  return word;
}

static Cell intern_word(Reader *reader, Word word) {
  int64_t id = intern_string(word.start, word.length);
  reader->has_failed |= id < 0;
  return STRING_BASE | (Cell)(id < 0 ? 0 : id);
}

static bool is_among(Names names, Cell name) {
  size_t low = 0, high = names.count;
  if (!high || name > names.sorted[high - 1]) return false;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (names.sorted[middle] < name) low = middle + 1;
    else high = middle;
  }
  return names.sorted[low] == name;
}

static bool read_name(Reader *reader, Word word, Cell *name) {
  return word.length && !is_among(reader->rules->keywords, *name = intern_word(reader, word));
}

static bool read_unsigned(Reader *reader, Cell *cell) {
  const char *start = reader->at;
  for (char c, last = 0; is_name_part(c = peek(reader)) || c == '.' || ((c == '+' || c == '-') && (last | 32) == 'e');
       last = c) {
    if ((c | 32) == 'x') return false;
    reader->at++;
  }
  bool is_number = reader->at > start && (is_digit(*start) || *start == '.') &&
                   read_number(start, reader->at, reader->rules->parse_number, cell);
  return is_number && *cell < 0x7FF0000000000000ull;
}

static bool read_quoted(Reader *reader, Cell *cell) {
  char quote = *reader->at++, c;
  Word word = {reader->at, 0};
  for (; (c = peek(reader)) != quote; reader->at++) {
    if (c < ' ' || c > '~' || c == '\\' || c == '*' || c == ';') return false;
  }
  word.length = (size_t)(reader->at++ - word.start);
  *cell = intern_word(reader, word);
  return peek(reader) != quote;
}

// A number with or without its sign, or a string.
static bool read_literal(Reader *reader) {
  char c = skip_blank(reader);
  Cell cell;
  if (c == '\'' || c == '"') {
    if (!read_quoted(reader, &cell)) return false;
  } else {
    reader->at += c == '-';
    if (!read_unsigned(reader, &cell)) return false;
    if (c == '-' && cell) cell |= 1ull << 63;
  }
  add(reader, &reader->out->cells, &cell, sizeof cell);
  return true;
}

// A token of data, and the comma after it.
static bool read_datum(Reader *reader) {
  char c = skip_blank(reader);
  Cell cell;
  if (c == '\'' || c == '"') {
    if (!read_quoted(reader, &cell)) return false;
  } else {
    Word word = {reader->at, 0};
    for (char last = 0; is_name_part(c = peek(reader)) || c == '.' || c == '+' || c == '-'; last = c) {
      if (c == '.' && last == '.') return false;
      reader->at++;
    }
    word.length = (size_t)(reader->at - word.start);
    if (!word.length || is(word, ".") || is(word, "tr") || is(word, "ampl")) return false;
    if (!read_number(word.start, reader->at, reader->rules->parse_number, &cell) && !read_name(reader, word, &cell)) {
      return false;
    }
  }
  c = peek(reader);
  if (c == '\'' || c == '"' || is_name_part(c)) return false;
  add(reader, &reader->out->cells, &cell, sizeof cell);
  take(reader, ",");
  return true;
}

static inline int64_t cell_count(const Reader *reader) { return (int64_t)(reader->out->cells.size / sizeof(Cell)); }

static bool read_mention(Reader *reader, Word word, Mention *mention, bool may_be_keyword) {
  *mention = (Mention){.member = (int64_t)(reader->out->members.size / sizeof(Member)), .first = cell_count(reader)};
  if (!read_name(reader, word, &mention->name) && !may_be_keyword) return false;
  mention->start = word.start - reader->text;
  if (!take(reader, "[")) return true;
  do {
    if (!read_literal(reader) || ++mention->subscripts > WIDEST) return false;
  } while (take(reader, ","));
  return take(reader, "]");
}

typedef struct {
  size_t sign, start;  // In the shapes: where the current term starts, with and without its sign.
  size_t earlier[TERMS_REMEMBERED][2], terms, opener;
  bool is_call, has_variable;
} Sum;

static void start_sum(Reader *reader, Sum *sum) {
  sum->sign = sum->start = reader->out->shapes.size;
  sum->terms = 0;
}

static void end_term(Reader *reader, Sum *sum) {
  Buffer *shapes = &reader->out->shapes;
  size_t length = shapes->size - sum->start;
  for (size_t n = 0; n < sum->terms; n++) {
    if (sum->earlier[n][1] == length && !memcmp(shapes->bytes + sum->earlier[n][0], shapes->bytes + sum->start, length)) {
      shapes->size = sum->sign;
      return;
    }
  }
  if (length && sum->terms < TERMS_REMEMBERED) {
    sum->earlier[sum->terms][0] = sum->start;
    sum->earlier[sum->terms++][1] = length;
  }
}

static bool read_number_shape(Reader *reader) {
  Cell cell;
  if (!read_unsigned(reader, &cell)) return false;
  shape(reader, cell ? "2" : "0", 1);
  return true;
}

// Only `(-3)` may lack a variable, as the value of anything more could matter.
static bool is_signed_number(const Reader *reader, const Sum *group, size_t operands) {
  return !group->is_call && operands == 1 && reader->out->shapes.size - group->opener <= strlen("- 2 ");
}

static bool read_expression(Reader *reader) {
  Sum sums[DEEPEST], *sum = sums;
  enum { NOTHING, CONSTANT, VARYING } last = NOTHING;
  size_t operands = 0;  // Since the last `(`.
  bool is_call = false;
  *sum = (Sum){0};
  start_sum(reader, sum);
  for (char c; (c = skip_blank(reader)) != ';' && !reader->has_failed;) {
    if (is_letter(c)) {
      Word word = read_word(reader);
      Mention mention;
      if ((is_call = skip_blank(reader) == '(')) {
        if (!is(word, "min") && !is(word, "max") && !read_name(reader, word, &mention.name)) return false;
        shape(reader, word.start, word.length);
        continue;
      }
      if (!read_mention(reader, word, &mention, false)) return false;
      add(reader, &reader->out->mentions, &mention, sizeof mention);
      last = is_among(reader->rules->parameters, mention.name) ? CONSTANT : VARYING;
      shape(reader, last == VARYING ? "v" : "p", 1);
      sum->has_variable |= last == VARYING;
      operands += last == CONSTANT;
    } else if (is_digit(c) || c == '.') {
      if (!read_number_shape(reader)) return false;
      operands++;
      last = CONSTANT;
    } else if (take(reader, "(")) {
      shape(reader, "(", 1);
      if (++sum == sums + DEEPEST) return false;
      sum->is_call = is_call;
      sum->has_variable = is_call = false;
      sum->opener = reader->out->shapes.size;
      start_sum(reader, sum);
      operands = 0;
      last = NOTHING;
    } else if (take(reader, ")")) {
      if (sum == sums || !(sum->has_variable || is_signed_number(reader, sum, operands))) return false;
      end_term(reader, sum);
      shape(reader, ")", 1);
      last = sum->has_variable ? VARYING : CONSTANT;
      (--sum)->has_variable |= last == VARYING;
    } else if ((c == '+' || c == '-') && last != NOTHING) {
      reader->at++;
      end_term(reader, sum);
      sum->sign = reader->out->shapes.size;
      shape(reader, "+", 1);
      sum->start = reader->out->shapes.size;
      last = NOTHING;
    } else if (take(reader, "^") || take(reader, "**")) {
      if (last != VARYING || peek(reader) == '/') return false;
      shape(reader, "^", 1);
      last = NOTHING;
    } else if (c == '+' || c == '-' || c == '*' || c == '/') {
      reader->at++;
      if (peek(reader) == '*' || peek(reader) == '/') return false;
      shape(reader, &c, 1);
      last = NOTHING;
    } else {
      const char *start = reader->at;
      if (!(take(reader, "<=") || take(reader, ">=") || take(reader, "==") || take(reader, "=") || take(reader, ","))) {
        return false;
      }
      end_term(reader, sum);
      shape(reader, start, (size_t)(reader->at - start));
      start_sum(reader, sum);
      last = NOTHING;
    }
  }
  end_term(reader, sum);
  return sum == sums;
}

static bool read_attributes(Reader *reader) {
  bool follows_number = false;
  for (char c; (c = skip_blank(reader)) != ';';) {
    const char *start = reader->at;
    if (is_digit(c) || c == '.') {
      if (!read_number_shape(reader)) return false;
      follows_number = true;
      continue;
    }
    Word word = read_word(reader);
    bool is_known = word.length ? is(word, "integer") || is(word, "binary") || is(word, "default")
                                : take(reader, ">=") || take(reader, "<=") || take(reader, ":=") || take(reader, ",") ||
                                      (!follows_number && (take(reader, "-") || take(reader, "+")));
    if (!is_known) return false;
    shape(reader, start, (size_t)(reader->at - start));
    follows_number = false;
  }
  return true;
}

static bool read_declaration(Reader *reader, Word word, Member *member) {
  bool is_variable = is(word, "var"), is_objective = is(word, "minimize") || is(word, "maximize"), has_keyword = true;
  if (is_variable || is_objective) {
    shape(reader, word.start, word.length);
  } else {
    if (is(word, "subject") || is(word, "subj")) {
      if (!is(read_word(reader), "to")) return false;
    } else if (!(is(word, "s") && peek(reader) == '.' && take(reader, ".t."))) {
      has_keyword = false;
    }
    shape(reader, "s.t.", 4);
  }
  Word name = has_keyword ? read_word(reader) : word;
  if (!name.length || !read_mention(reader, name, &member->head, is_objective) || member->head.subscripts) return false;
  // Objectives are often called `obj`, which is a keyword elsewhere. Such a name stays in the shape.
  if (is_among(reader->rules->keywords, member->head.name)) shape(reader, name.start, name.length);
  else shape(reader, "c", 1);
  if (is_variable) return read_attributes(reader);
  shape(reader, ":", 1);
  return take(reader, ":") && peek(reader) != '=' && read_expression(reader);
}

static bool read_set(Reader *reader, Member *member) {
  Word word = read_word(reader);
  Mention *head = &member->head;
  *head = (Mention){.member = (int64_t)(reader->out->members.size / sizeof(Member)), .first = cell_count(reader)};
  if (!read_name(reader, word, &head->name) || peek(reader) != '[') return false;
  head->start = word.start - reader->text;
  reader->at++;
  for (; !take(reader, "]"); head->subscripts++) {
    if (!read_datum(reader)) return false;
  }
  if (!head->subscripts || head->subscripts > WIDEST || !take(reader, ":=")) return false;
  while (skip_blank(reader) != ';') {
    int64_t width = 0;
    if (take(reader, "(")) {
      for (; !take(reader, ")"); width++) {
        if (!read_datum(reader)) return false;
      }
      take(reader, ",");
      if (!width) return false;
    } else if (!read_datum(reader)) {
      return false;
    }
    if (member->values && width != member->width) return false;
    member->width = width;
    member->values += width ? width : 1;
  }
  return true;
}

// Takes the statement whole, or leaves the buffers as they were.
static bool read_member(Reader *reader, bool is_first) {
  Series *out = reader->out;
  size_t mentions = out->mentions.size, cells = out->cells.size, shapes = out->shapes.size;
  Word word = read_word(reader);
  SeriesKind kind = is(word, "set") ? SETS : is(word, "let") ? LETS : DECLARATIONS;
  Member member = {0};
  bool is_plain = word.length && (is_first || kind == out->kind);
  if (is_plain && kind == SETS) {
    is_plain = read_set(reader, &member);
  } else if (is_plain && kind == LETS) {
    member.values = 1;
    is_plain = read_mention(reader, read_word(reader), &member.head, false) && take(reader, ":=") && read_literal(reader);
  } else if (is_plain) {
    is_plain = read_declaration(reader, word, &member);
    add(reader, &out->shapes, ";\n", 2);
  }
  if (!is_plain || !take(reader, ";")) {
    out->mentions.size = mentions;
    out->cells.size = cells;
    out->shapes.size = shapes;
    return false;
  }
  out->kind = kind;
  member.start = word.start - reader->text;
  member.end = reader->at - reader->text;
  add(reader, &out->members, &member, sizeof member);
  return true;
}

// One that is plain only if its parameters are taken for variables stays a member, with no shape.
static bool read_next(Reader *reader, bool is_first) {
  const SeriesRules *rules = reader->rules;
  const char *start = reader->at;
  if (read_member(reader, is_first)) return true;
  if (!rules->parameters.count) return false;
  SeriesRules lenient = *rules;
  lenient.parameters.count = 0;
  size_t shapes = reader->out->shapes.size;
  reader->at = start;
  reader->rules = &lenient;
  bool is_member = read_member(reader, is_first);
  reader->rules = rules;
  reader->out->shapes.size = shapes;
  if (is_member) add(reader, &reader->out->shapes, "\n", 1);
  return is_member;
}

// A statement may start on the line after the next `;`. In mid-line, a comment could be around it.
static const char *next_candidate(const char *at, const char *end) {
  at = memchr(at, ';', (size_t)(end - at));
  at = at ? memchr(at, '\n', (size_t)(end - at)) : NULL;
  return at ? at + 1 : end;
}

bool find_series(const char *text, size_t start, size_t end, const SeriesRules *rules, Series *out) {
  Reader reader = {.text = text, .end = text + end, .rules = rules, .out = out};
  for (const char *from = text + start; from < reader.end && !reader.has_failed;) {
    const char *done = reader.at = from;
    size_t count = 0;
    out->members.size = out->mentions.size = out->cells.size = out->shapes.size = 0;
    while ((size_t)(done - from) < rules->most_bytes && read_next(&reader, !count)) {
      done = reader.at;
      count++;
    }
    if (count >= rules->fewest || (size_t)(done - from) >= rules->most_bytes) return !reader.has_failed;
    // The statement after a short stretch may start one of another kind.
    from = count ? done : next_candidate(from, reader.end);
  }
  out->members.size = 0;
  return !reader.has_failed;
}

void free_series(Series *series) {
  free(series->members.bytes);
  free(series->mentions.bytes);
  free(series->cells.bytes);
  free(series->shapes.bytes);
}
