/* static/paths/pool.c: the allocator, the stamps and the digital search tree of pool.h. */
#include "static/paths/pool.h"

#include <string.h>

Pool search_pool;

void *pool_allocate(size_t size) {
    search_pool.bytes += size;
    charge(size);
    return arena_allocate(&search_pool.arena, size);
}

void *pool_copy(const void *bytes, size_t size) {
    return memcpy(pool_allocate(size), bytes, size);
}

Stamp pool_stamp(void) {
    static Stamp latest;
    return ++latest;
}

TableValue *table_place(Table *table, uint64_t key, Stamp owner) {
    for (uint64_t rest = key;; table = &(*table)->children[rest & 3], rest >>= 2) {
        if (!*table)
            *table = POOL_COPY(struct TableNode, .key = key);
        else if ((*table)->owner != owner)
            *table = pool_copy(*table, sizeof **table);
        (*table)->owner = owner;
        if ((*table)->key == key) return &(*table)->value;
    }
}

void table_visit(Table table, TableVisitor *visit, void *context) {
    if (!table) return;
    charge(2);
    visit(table->key, table->value, context);
    for (size_t i = 0; i < 4; i++) table_visit(table->children[i], visit, context);
}
