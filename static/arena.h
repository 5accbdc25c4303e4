/* static/arena.h: memory that is released all at once, and the lists and maps that live in it. */
#ifndef MSAFE_ARENA_H
#define MSAFE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* A zero Arena is empty. */
typedef struct {
    struct ArenaChunk *chunks;
    char *next, *end;
} Arena;

void *arena_allocate(Arena *arena, size_t size); /* zeroed; aborts if there is no memory */
char *arena_print(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
void arena_release(Arena *arena);

#define NEW_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, sizeof(Type) * (count)))
#define NEW(arena, Type) NEW_ARRAY(arena, Type, 1)

/* A zero list is empty. Appending may move the items. */
#define LIST(Type)              \
    struct {                    \
        Type *items;            \
        size_t count, capacity; \
    }

void *list_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size);

#define APPEND(arena, list, ...)                                                                    \
    ((list).items =                                                                                 \
         list_make_room(arena, (list).items, (list).count, &(list).capacity, sizeof *(list).items), \
     (list).items[(list).count] = (__VA_ARGS__), (void)(list).count++)

/* `item` points to each element in turn. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is a name to declare */
#define FOR_EACH(item, list) \
    for (__auto_type item = (list).items; item && item != (list).items + (list).count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

#define HASH_MULTIPLIER 0x9e3779b97f4a7c15ULL /* 2 to the 64 over the golden ratio */

/* From non-null pointers to pointers. It cannot be iterated, so no output depends on addresses. A zero Map is
 * empty. */
typedef struct {
    struct MapSlot *slots;
    size_t count, capacity;
} Map;

void *map_get(const Map *map, const void *key); /* null if absent */
void map_put(Arena *arena, Map *map, const void *key, void *value);

#endif
