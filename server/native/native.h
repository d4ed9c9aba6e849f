// The loops that NumPy cannot run fast enough, free of Python so that they can be fuzzed.
#ifndef AMPL_LSP_NATIVE_H
#define AMPL_LSP_NATIVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// A cell is the bit pattern of a double. Strings and punctuation are NaNs; see text/cells.py.
typedef uint64_t Cell;
#define UNKNOWN_CELL 0x7FF8000000000000ull
#define MARK_BASE 0x7FFA000000000000ull
#define STRING_BASE 0x7FFC000000000000ull

// strings.c: every distinct string gets a number for the life of the process. Not thread-safe.
int64_t intern_string(const char *text, size_t length);  // -1 when out of memory.
const char *interned_text(size_t id, size_t *length);    // NULL for a number never given out.

// tokens.c
typedef struct {
  Cell *cells;       // Room for one per byte of text.
  int32_t *marks;    // Which cells are punctuation; the same room.
  int32_t *spans;    // Start and end of each cell, or NULL; twice the room.
  char *starts_line; // For each cell and for the end, whether a line break precedes it.
  size_t cell_count, mark_count, unreadable_count;
  bool has_dots;     // Whether a bare word has `..` in it.
} Tokens;
typedef double (*NumberParser)(const char *text);
bool tokenize(const char *text, size_t length, NumberParser parse_number, Tokens *out);

// rows.c: a hash index over the rows of some columns of cells.
typedef struct {
  const char *start;
  ptrdiff_t stride;
} Column;
typedef struct {
  const Column *columns;
  size_t width, count;
} Rows;
size_t index_slots(size_t row_count);
size_t build_index(Rows rows, uint32_t *slots, int32_t *first_equal);  // Returns the repeats.
void find_rows(Rows rows, const uint32_t *slots, Rows wanted, int32_t *found);

#endif
