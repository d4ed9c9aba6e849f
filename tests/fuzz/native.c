// libFuzzer harness for server/native: the tokenizer, the string table and the row index.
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
  build_index(rows, slots, first);
  find_rows(rows, slots, rows, found);
  for (size_t row = 0; row < rows.count; row++) {
    assert(first[row] >= 0 && (size_t)first[row] <= row);
    assert(found[row] >= 0 && first[found[row]] == first[row]);
  }
  free(slots);
  free(first);
  free(found);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  size_t room = size + 1;
  Tokens tokens = {.cells = malloc(room * 8), .marks = malloc(room * 4), .spans = malloc(room * 8), .starts_line = malloc(room)};
  if (tokenize((const char *)data, size, parse_number, &tokens)) {
    int32_t done = 0;
    for (size_t n = 0; n < tokens.cell_count; n++) {
      assert(done <= tokens.spans[2 * n] && tokens.spans[2 * n] < tokens.spans[2 * n + 1]);
      done = tokens.spans[2 * n + 1];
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
