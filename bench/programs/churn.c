/* bench/programs/churn.c: allocation churn: short-lived expression trees, blocks of mixed sizes and
 * lifetimes, and vectors that grow by realloc. Every block is written and read.
 * An argument multiplies the blocks that are live at once. */
#include "bench/programs/support.h"

#include <stdlib.h>
#include <string.h>

enum { EXPRESSIONS = 30000, EXPRESSION_DEPTH = 9, SLOTS = 30000, REPLACEMENTS = 3000000, VECTORS = 60000 };

typedef struct Expression {
    struct Expression *left, *right;
    uint32_t value;
} Expression;

static Expression *grow_expression(Random *random, int depth) {
    Expression *node = allocated(malloc(sizeof *node));
    *node = (Expression){.value = random_below(random, 1000)};
    if (depth > 0 && node->value >= 200) {
        node->left = grow_expression(random, depth - 1);
        node->right = grow_expression(random, depth - 1);
    }
    return node;
}

static uint64_t evaluate_and_free(Expression *node) {
    uint64_t value = node->value;
    if (node->left) value += evaluate_and_free(node->left) * 3 + evaluate_and_free(node->right);
    free(node);
    return value;
}

static void run_expressions(Random *random) {
    uint64_t digest = 0;
    for (int i = 0; i < EXPRESSIONS; i++)
        digest = mix(digest, evaluate_and_free(grow_expression(random, EXPRESSION_DEPTH)));
    print_digest("expressions", digest);
}

typedef struct {
    size_t size;
    unsigned char bytes[];
} Block;

static Block *new_block(Random *random) {
    size_t size = 1 + random_skewed(random, random_below(random, 200) == 0 ? 200000 : 1500);
    Block *block = allocated(malloc(sizeof *block + size));
    block->size = size;
    memset(block->bytes, (int)size, size);
    return block;
}

/* Low slots are replaced far more often than high ones, so lifetimes vary widely. */
static void run_blocks(Random *random, int slot_count) {
    Block **slots = allocated(malloc(slot_count * sizeof(Block *)));
    uint64_t digest = 0;
    for (int i = 0; i < slot_count; i++) slots[i] = new_block(random);
    for (int i = 0; i < REPLACEMENTS; i++) {
        Block **slot = &slots[random_skewed(random, slot_count)];
        digest = mix(digest, (*slot)->bytes[(*slot)->size - 1]);
        free(*slot);
        *slot = new_block(random);
    }
    print_digest("blocks", digest);
    for (int i = 0; i < slot_count; i++) free(slots[i]);
    free(slots);
}

static void run_vectors(Random *random) {
    uint64_t digest = 0;
    for (int i = 0; i < VECTORS; i++) {
        uint32_t *items = NULL, capacity = 0, count = 1 + random_skewed(random, 20000);
        for (uint32_t n = 0; n < count; n++) {
            if (n == capacity) {
                capacity += capacity / 2 + 2;
                items = allocated(realloc(items, capacity * sizeof *items));
            }
            items[n] = n ^ count;
        }
        digest = mix(digest, items[random_below(random, count)]);
        free(items);
    }
    print_digest("vectors", digest);
}

int main(int argc, char **argv) {
    int scale = requested_scale(argc, argv);
    Random random = {9};
    run_expressions(&random);
    run_blocks(&random, SLOTS * scale);
    run_vectors(&random);
    return 0;
}
