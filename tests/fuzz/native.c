// libFuzzer harness for server/native: the tokenizer, lines, series, the string table and the row index.
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "native.h"

static double parse_number(const char *text) { return strtod(text, NULL); }

static void check_index(const Cell *cells, size_t count) {
  Column columns[] = {{(const char *)cells, 16}, {(const char *)(cells + 1), 16}};
  Rows rows = {columns, 2, count / 2};
  uint32_t *slots = malloc(index_slots(rows.count) * sizeof *slots);
  int32_t *first = malloc(rows.count * 4 + 1), *found = malloc(rows.count * 4 + 1);
  static int32_t few[3 * FEW_ROWS];
  size_t distinct = rows.count - build_index(rows, slots, first);
  assert(few_distinct(rows, few + FEW_ROWS, few) == distinct);
  find_rows(rows, slots, rows, found);
  for (size_t row = 0; distinct == rows.count && row < rows.count; row++) first[row] = (int32_t)row;
  for (size_t row = 0; row < rows.count; row++) {
    assert(first[row] >= 0 && (size_t)first[row] <= row);
    assert(found[row] >= 0 && first[found[row]] == first[row]);
  }
  free(slots);
  free(first);
  free(found);
}

static void check_mention(Mention mention, const Series *series, size_t start, size_t size) {
  size_t length;
  assert(interned_text(mention.name - STRING_BASE, &length));
  assert((size_t)mention.start >= start && (size_t)mention.start + length <= size);
  assert((size_t)mention.member < series->members.size / sizeof(Member));
  assert((size_t)(mention.first + mention.subscripts) <= series->cells.size / sizeof(Cell));
}

static void check_series(const char *text, size_t size) {
  Cell keyword = STRING_BASE | (Cell)intern_string("sum", 3);
  Cell parameter = STRING_BASE | (Cell)intern_string("y", 1);
  SeriesRules rules = {{&keyword, 1}, {&parameter, size / 2 % 2}, 1 + size % 2, 200, parse_number};
  for (size_t start = 0, done = 0; start < size; start = done > start ? done : size) {
    Series series = {0};
    if (find_series(text, start, size, &rules, &series) && series.members.size) {
      const Member *members = (const Member *)series.members.bytes;
      for (size_t n = 0; n < series.members.size / sizeof *members; n++) {
        Member member = members[n];
        assert((size_t)member.start >= done && member.start < member.end && (size_t)member.end <= size);
        done = (size_t)member.end;
        assert(text[done - 1] == ';');
        check_mention(member.head, &series, start, size);
        assert((size_t)(member.head.first + member.head.subscripts + member.values) * sizeof(Cell) <= series.cells.size);
      }
      const Mention *mentions = (const Mention *)series.mentions.bytes;
      for (size_t n = 0; n < series.mentions.size / sizeof *mentions; n++) check_mention(mentions[n], &series, start, size);
    }
    free_series(&series);
  }
}

static void check_lines(const char *text, size_t size) {
  int32_t *starts = malloc((count_breaks(text, size) + 1) * sizeof *starts);
  line_starts(text, size, starts);
  size_t line = 0, sign = size;
  for (size_t at = 0; at < size; at++) {
    if (text[at] == '\n') assert((size_t)starts[++line] == at + 1);
    bool is_sign = memchr(";:=#/([{'\"", text[at], 10) || (size - at >= 7 && !memcmp(text + at, "include", 7));
    if (is_sign && sign == size) sign = at;
  }
  assert(!starts[0] && line == count_breaks(text, size) && sign == first_sign(text, size));
  free(starts);
}

// A word on its own is too near the end to be looked up among those remembered.
static void check_alone(const char *word, size_t length, Cell cell) {
  Cell cells[16];
  int32_t marks[16];
  char starts_line[17];
  Tokens alone = {.cells = cells, .marks = marks, .starts_line = starts_line};
  if (length < 16 && tokenize(word, length, parse_number, &alone)) assert(alone.cell_count == 1 && cells[0] == cell);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  check_series((const char *)data, size);
  check_lines((const char *)data, size);
  size_t room = size + 1;
  Tokens tokens = {.cells = malloc(room * 8), .marks = malloc(room * 4), .spans = malloc(room * 8), .starts_line = malloc(room)};
  tokens.most = size % 7 ? 0 : size / 8;
  if (tokenize((const char *)data, size, parse_number, &tokens)) {
    int32_t done = 0;
    for (size_t n = 0; n < tokens.cell_count; n++) {
      assert(done <= tokens.spans[2 * n] && tokens.spans[2 * n] < tokens.spans[2 * n + 1]);
      done = tokens.spans[2 * n + 1];
      check_alone((const char *)data + tokens.spans[2 * n], (size_t)(done - tokens.spans[2 * n]), tokens.cells[n]);
      size_t length;
      if (tokens.cells[n] >> 48 == STRING_BASE >> 48) assert(interned_text(tokens.cells[n] - STRING_BASE, &length));
    }
    assert((size_t)done <= size);
    check_index(tokens.cells, tokens.cell_count);
  }
  free(tokens.cells);
  free(tokens.marks);
  free(tokens.spans);
  free(tokens.starts_line);
  return 0;
}
