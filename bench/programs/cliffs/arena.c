/* bench/programs/cliffs/arena.c: pointer chasing among nodes that a bump allocator cuts from one mapping: a
 * search tree, and hash chains through the same nodes. */
#include "bench/programs/support.h"

#include <sys/mman.h>

enum { ARENA_BYTES = 64 << 20, KEYS = 20000, BUCKETS = 2048, SEARCHES = 500000 };

typedef struct Node {
    struct Node *child[2], *next_in_bucket;
    uint32_t key, visits;
} Node;

typedef struct {
    Node *root, *buckets[BUCKETS];
} Index;

static void *cut(char **unused, size_t size) {
    *unused += size;
    return *unused - size;
}

static Node **tree_link(Index *index, uint32_t key) {
    Node **link = &index->root;
    while (*link && (*link)->key != key) link = &(*link)->child[key > (*link)->key];
    return link;
}

static Node *chain_find(const Index *index, uint32_t key) {
    Node *node = index->buckets[key % BUCKETS];
    while (node && node->key != key) node = node->next_in_bucket;
    return node;
}

int main(int argc, char **argv) {
    char *arena = mmap(NULL, ARENA_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(arena != MAP_FAILED, "the arena can be mapped");
    char *unused = arena;
    Random random = {22};
    Index *index = cut(&unused, sizeof *index);
    for (int i = 0; i < KEYS; i++) {
        uint32_t key = random_below(&random, 2 * KEYS);
        Node **link = tree_link(index, key), **bucket = &index->buckets[key % BUCKETS];
        if (*link) continue;
        Node *node = cut(&unused, sizeof *node);
        *node = (Node){.next_in_bucket = *bucket, .key = key};
        *link = *bucket = node;
    }
    uint64_t digest = 0;
    for (int left = SEARCHES * requested_scale(argc, argv); left > 0; left--) {
        uint32_t key = random_below(&random, 2 * KEYS);
        Node *node = *tree_link(index, key);
        require(node == chain_find(index, key), "the tree and the chains agree");
        digest = mix(digest, node ? ++node->visits : 0);
    }
    print_digest("searches", digest);
    munmap(arena, ARENA_BYTES);
    return 0;
}
