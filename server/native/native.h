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
  size_t most;       // It stops after so many cells; 0 for no limit.
  size_t cell_count, mark_count, unreadable_count;
  bool has_dots;     // Whether a bare word has `..` in it.
} Tokens;
typedef double (*NumberParser)(const char *text);
bool tokenize(const char *text, size_t length, NumberParser parse_number, Tokens *out);
bool read_number(const char *start, const char *end, NumberParser parse_number, Cell *cell);

// lines.c
size_t count_breaks(const char *text, size_t length);
void line_starts(const char *text, size_t length, int32_t *starts);  // One more than there are breaks.
// Where the first of ; : = # / ( [ { ' " or `include` stands, or else the length.
size_t first_sign(const char *text, size_t length);

// series.c. Offsets count from the start of the text. syntax/series.py reads the same records.
typedef struct {
  char *bytes;
  size_t size, room;
} Buffer;
typedef struct {
  int64_t member, start;
  Cell name;
  int64_t first, subscripts;  // Among the cells.
} Mention;
typedef struct {
  int64_t start, end;
  Mention head;           // What it declares or assigns.
  int64_t values, width;  // The cells after its subscripts, and how many make a tuple in brackets.
} Member;
typedef enum { DECLARATIONS, LETS, SETS } SeriesKind;
typedef struct {
  SeriesKind kind;
  Buffer members, mentions, cells, shapes;  // A shape is a line of text, one for each declaration.
} Series;
typedef struct {
  const Cell *sorted;
  size_t count;
} Names;
typedef struct {
  Names keywords, parameters;
  size_t fewest, most_bytes;
  NumberParser parse_number;
} SeriesRules;
// The first stretch in the range, or one with no members. False when out of memory.
bool find_series(const char *text, size_t start, size_t end, const SeriesRules *rules, Series *out);
void free_series(Series *series);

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
// Returns how many rows repeat. If none does, `first_equal` is not touched.
size_t build_index(Rows rows, uint32_t *slots, int32_t *first_equal);
void find_rows(Rows rows, const uint32_t *slots, Rows wanted, int32_t *found);
// The rows that repeat no earlier one, or a count above FEW_ROWS. `slots` has room for twice that.
enum { FEW_ROWS = 1 << 15 };
size_t few_distinct(Rows rows, int32_t *slots, int32_t *firsts);

#endif
