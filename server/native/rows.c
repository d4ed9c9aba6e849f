// Open addressing. A slot holds a row's number plus one in its low bits and more bits of the row's
// hash above them, so a probe seldom has to look at a row that is not the one it wants.
#include <string.h>

#include "native.h"

#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address)
#define INLINED static inline __attribute__((always_inline))
#else
#define PREFETCH(address) ((void)0)
#define INLINED static inline
#endif

// With its width a constant, the loop over a row's columns is unrolled.
#define BY_WIDTH(call)                                 \
  (rows.width == 1   ? (rows.width = 1, call)          \
   : rows.width == 2 ? (rows.width = 2, call)          \
   : rows.width == 3 ? (rows.width = 3, call) : (call))

enum { BATCH = 64 };

INLINED Cell cell_at(Column column, size_t row) {
  Cell cell;
  memcpy(&cell, column.start + (ptrdiff_t)row * column.stride, sizeof cell);
  return cell == 1ull << 63 ? 0 : cell;  // -0 and 0 are one member.
}

INLINED uint64_t hash_row(Rows rows, size_t row) {
  uint64_t hash = 0;
  for (size_t c = 0; c < rows.width; c++) {
    Cell cell = cell_at(rows.columns[c], row);
    hash = (hash ^ cell ^ (cell >> 32)) * 0x9E3779B97F4A7C15ull;
    hash ^= hash >> 32;
  }
  hash *= 0xD6E8FEB86659FD93ull;
  return hash ^ (hash >> 32);
}

INLINED bool equal_rows(Rows a, size_t i, Rows b, size_t j) {
  for (size_t c = 0; c < a.width; c++) {
    if (cell_at(a.columns[c], i) != cell_at(b.columns[c], j)) return false;
  }
  return true;
}

size_t index_slots(size_t row_count) {
  size_t count = 8;
  while (count < 2 * row_count) count *= 2;
  return count;
}

// The slot that holds the row, or the free slot where it belongs.
INLINED size_t probe(Rows rows, const uint32_t *slots, uint32_t mask, Rows wanted, size_t row, uint64_t hash) {
  uint32_t tag = (uint32_t)(hash >> 32) & ~mask;
  size_t slot = hash & mask;
  for (uint32_t held; (held = slots[slot]); slot = (slot + 1) & mask) {
    if ((held & ~mask) == tag && equal_rows(rows, (held & mask) - 1, wanted, row)) break;
  }
  return slot;
}

INLINED size_t build(Rows rows, uint32_t *restrict slots, int32_t *restrict first_equal) {
  uint32_t mask = (uint32_t)(index_slots(rows.count) - 1);
  uint64_t hashes[BATCH];
  size_t repeats = 0;
  memset(slots, 0, ((size_t)mask + 1) * sizeof *slots);
  for (size_t base = 0; base < rows.count; base += BATCH) {
    size_t size = rows.count - base < BATCH ? rows.count - base : BATCH;
    for (size_t i = 0; i < size; i++) {
      hashes[i] = hash_row(rows, base + i);
      PREFETCH(&slots[hashes[i] & mask]);
    }
    for (size_t i = 0, row = base; i < size; i++, row++) {
      size_t slot = probe(rows, slots, mask, rows, row, hashes[i]);
      if (!slots[slot]) {
        slots[slot] = ((uint32_t)(hashes[i] >> 32) & ~mask) | (uint32_t)(row + 1);
      } else if (!repeats++) {
        for (size_t earlier = 0; earlier < row; earlier++) first_equal[earlier] = (int32_t)earlier;
      }
      if (repeats) first_equal[row] = (int32_t)(slots[slot] & mask) - 1;
    }
  }
  return repeats;
}

size_t build_index(Rows rows, uint32_t *slots, int32_t *first_equal) { return BY_WIDTH(build(rows, slots, first_equal)); }

// Rows are mostly wanted in the order in which they were given, so the successor of the last one
// found, and the last answer, are tried before the hash. Of repeated rows, any may be the one found.
INLINED void find(Rows rows, const uint32_t *slots, Rows wanted, int32_t *restrict found) {
  wanted.width = rows.width;
  uint32_t mask = (uint32_t)(index_slots(rows.count) - 1);
  uint64_t hashes[BATCH];
  size_t first_hashed = 0, hashed = 0;
  int32_t last = -1;
  for (size_t row = 0; row < wanted.count; row++) {
    if ((size_t)(last + 1) < rows.count && equal_rows(rows, (size_t)(last + 1), wanted, row)) {
      last++;
    } else if (!row || !equal_rows(wanted, row - 1, wanted, row)) {
      if (row >= first_hashed + hashed) {
        // Two probes in a row mean another order, whose slots are worth fetching ahead.
        size_t ahead = row == first_hashed + hashed ? BATCH : 1;
        first_hashed = row;
        for (hashed = 0; hashed < ahead && row + hashed < wanted.count; hashed++) {
          hashes[hashed] = hash_row(wanted, row + hashed);
          PREFETCH(&slots[hashes[hashed] & mask]);
        }
      }
      last = (int32_t)(slots[probe(rows, slots, mask, wanted, row, hashes[row - first_hashed])] & mask) - 1;
    }
    found[row] = last;
  }
}

void find_rows(Rows rows, const uint32_t *slots, Rows wanted, int32_t *found) { BY_WIDTH(find(rows, slots, wanted, found)); }

INLINED size_t gather(Rows rows, int32_t *restrict slots, int32_t *restrict firsts) {
  size_t count = 0;
  for (size_t row = 0; row < rows.count; row++) {
    if (row && equal_rows(rows, row - 1, rows, row)) continue;
    size_t slot = hash_row(rows, row) % (2 * FEW_ROWS);
    while (slots[slot] && !equal_rows(rows, (size_t)slots[slot] - 1, rows, row)) slot = (slot + 1) % (2 * FEW_ROWS);
    if (slots[slot]) continue;
    if (count == FEW_ROWS) return FEW_ROWS + 1;
    slots[slot] = (firsts[count++] = (int32_t)row) + 1;
  }
  return count;
}

size_t few_distinct(Rows rows, int32_t *slots, int32_t *firsts) {
  memset(slots, 0, 2 * FEW_ROWS * sizeof *slots);
  return BY_WIDTH(gather(rows, slots, firsts));
}
