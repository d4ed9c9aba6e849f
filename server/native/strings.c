#include <stdlib.h>
#include <string.h>

#include "native.h"

typedef struct {
  size_t start;
  uint32_t length, hash;
} Entry;

static char *arena;
static Entry *entries;
static uint32_t *slots;  // An entry's number plus one; 0 is free.
static size_t arena_used, arena_size, entry_count, slot_count;

static void place(size_t id) {
  size_t slot = entries[id].hash & (slot_count - 1);
  while (slots[slot]) slot = (slot + 1) & (slot_count - 1);
  slots[slot] = (uint32_t)id + 1;
}

static bool grow_table(void) {
  size_t count = slot_count ? slot_count * 2 : 4096;
  Entry *more = realloc(entries, count / 2 * sizeof *entries);
  if (!more) return false;
  entries = more;
  uint32_t *wider = calloc(count, sizeof *slots);
  if (!wider) return false;
  free(slots);
  slots = wider;
  slot_count = count;
  for (size_t id = 0; id < entry_count; id++) place(id);
  return true;
}

int64_t intern_string(const char *text, size_t length) {
  if (entry_count >= slot_count / 2 && !grow_table()) return -1;
  uint32_t hash = 2166136261u;
  for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)text[i]) * 16777619u;
  hash ^= hash >> 15;
  for (size_t slot = hash & (slot_count - 1); slots[slot]; slot = (slot + 1) & (slot_count - 1)) {
    const Entry *entry = &entries[slots[slot] - 1];
    if (entry->hash == hash && entry->length == length && !memcmp(arena + entry->start, text, length)) {
      return slots[slot] - 1;
    }
  }
  if (arena_used + length >= arena_size) {
    size_t size = 2 * (arena_used + length) + 4096;
    char *larger = realloc(arena, size);
    if (!larger) return -1;
    arena = larger;
    arena_size = size;
  }
  memcpy(arena + arena_used, text, length);
  entries[entry_count] = (Entry){arena_used, (uint32_t)length, hash};
  arena_used += length;
  place(entry_count);
  return (int64_t)entry_count++;
}

const char *interned_text(size_t id, size_t *length) {
  if (id >= entry_count) return NULL;
  *length = entries[id].length;
  return arena + entries[id].start;
}
