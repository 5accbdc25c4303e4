/* static/arena.c: the arena, list and map of arena.h. */
#include "static/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct ArenaChunk {
    struct ArenaChunk *older;
    max_align_t bytes[];
} ArenaChunk;

enum { CHUNK_BYTES = 32 << 10 };

static char *add_chunk(Arena *arena, size_t size) {
    ArenaChunk *chunk = calloc(1, sizeof *chunk + size);
    if (!chunk) {
        (void)fputs("msafe: out of memory\n", stderr);
        abort();
    }
    chunk->older = arena->chunks;
    arena->chunks = chunk;
    return (char *)chunk->bytes;
}

void *arena_allocate(Arena *arena, size_t size) {
    size = (size + _Alignof(max_align_t) - 1) & -_Alignof(max_align_t);
    if (size > CHUNK_BYTES / 4) return add_chunk(arena, size);
    if (!arena->next || size > (size_t)(arena->end - arena->next)) {
        arena->next = add_chunk(arena, CHUNK_BYTES);
        arena->end = arena->next + CHUNK_BYTES;
    }
    arena->next += size;
    return arena->next - size;
}

char *arena_print(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_allocate(arena, size);
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_release(Arena *arena) {
    for (ArenaChunk *chunk = arena->chunks, *older; chunk; chunk = older) {
        older = chunk->older;
        free(chunk);
    }
    *arena = (Arena){0};
}

void *list_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity) return items;
    *capacity = count ? 2 * count : 2;
    void *moved = arena_allocate(arena, *capacity * item_size);
    return count ? memcpy(moved, items, count * item_size) : moved;
}

typedef struct MapSlot {
    const void *key;
    void *value;
} MapSlot;

static MapSlot *find_slot(const Map *map, const void *key) {
    size_t at = (uintptr_t)key * HASH_MULTIPLIER >> 32;
    for (;; at++) {
        MapSlot *slot = &map->slots[at & (map->capacity - 1)];
        if (slot->key == key || !slot->key) return slot;
    }
}

void *map_get(const Map *map, const void *key) {
    return map->count ? find_slot(map, key)->value : NULL;
}

void map_put(Arena *arena, Map *map, const void *key, void *value) {
    if (2 * map->count >= map->capacity) {
        Map old = *map;
        map->capacity = old.capacity ? 4 * old.capacity : 16;
        map->slots = NEW_ARRAY(arena, MapSlot, map->capacity);
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].key) *find_slot(map, old.slots[i].key) = old.slots[i];
    }
    MapSlot *slot = find_slot(map, key);
    map->count += !slot->key;
    *slot = (MapSlot){key, value};
}
