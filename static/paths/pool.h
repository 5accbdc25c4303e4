/* static/paths/pool.h: the search's memory, and the meter of its work. The search has a process to itself, so
 * there is one of each and nothing is freed. Memory is charged as work, so steps bound it too. */
#ifndef MSAFE_PATHS_POOL_H
#define MSAFE_PATHS_POOL_H

#include "static/arena.h"

#include <stdint.h>

/* A tick is the work of one instruction on known values. */
enum { TICKS_PER_STEP = 64 };

typedef struct {
    Arena arena;
    uint64_t ticks, bytes;
} Pool;

extern Pool search_pool;

static inline void charge(uint64_t ticks) {
    search_pool.ticks += ticks;
}

void *pool_allocate(size_t size); /* zeroed */
void *pool_copy(const void *bytes, size_t size);

#define POOL_COPY(Type, ...) ((Type *)pool_copy(&(Type){__VA_ARGS__}, sizeof(Type)))
#define POOL_APPEND(list, ...) APPEND(&search_pool.arena, list, __VA_ARGS__)
#define POOL_PRINT(...) arena_print(&search_pool.arena, __VA_ARGS__)

/* What paths share carries its owner's stamp, and only the holder of that stamp may change it in place. To
 * take a new stamp is thus to freeze all that one had. None is zero. */
typedef uint32_t Stamp;
Stamp pool_stamp(void);

/* A copy-on-write map from numbers. Null is empty. */
typedef struct TableNode *Table;

typedef union {
    uint64_t number;
    void *pointer;
} TableValue;

struct TableNode {
    uint64_t key;
    TableValue value;
    Table children[4]; /* by the next two bits of the key, lowest first */
    Stamp owner;
};

/* Null if absent. */
static inline const TableValue *table_find(Table table, uint64_t key) {
    for (uint64_t rest = key; table; table = table->children[rest & 3], rest >>= 2)
        if (table->key == key) return &table->value;
    return NULL;
}

static inline void *table_pointer(Table table, uint64_t key) {
    const TableValue *value = table_find(table, key);
    return value ? value->pointer : NULL;
}

/* Where the key's value may be changed. A new one is zero. */
TableValue *table_place(Table *table, uint64_t key, Stamp owner);

typedef void TableVisitor(uint64_t key, TableValue value, void *context);
void table_visit(Table table, TableVisitor *visit, void *context);

#endif
