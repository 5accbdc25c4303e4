/* static/paths/node.c: keeps each node once, in a hash table that is chained through the nodes. */
#include "static/paths/node.h"

Node **datum_nodes;
static uint32_t node_count = 1;
static uint32_t capacity; /* of the nodes and of the buckets */
static uint32_t *buckets;

uint64_t datum_new_walk(void) {
    static uint64_t walks;
    return ++walks;
}

/* ---- Nodes ---- */

static uint32_t *bucket_of(const Node *node) {
    const uint64_t mixer = 0x9e3779b97f4a7c15;
    uint64_t hash = (uint64_t)node->serial << 24 | node->shape << 16 | node->variant << 8 | node->width;
    const Datum operands[] = {node->a, node->b, node->c};
    for (size_t i = 0; i < 3; i++) {
        hash = ((hash ^ hash >> 29) * mixer + operands[i].bits) * mixer;
        hash = (hash ^ hash >> 29) + operands[i].node;
    }
    return &buckets[(hash * mixer >> 32) & (capacity - 1)];
}

static void enter(Node *node) {
    uint32_t *bucket = bucket_of(node);
    node->next_in_bucket = *bucket;
    *bucket = node->id;
    datum_nodes[node->id] = node;
}

static void grow(void) {
    Node **old = datum_nodes;
    capacity = capacity ? 4 * capacity : 1024;
    datum_nodes = pool_allocate(capacity * sizeof(Node *));
    buckets = pool_allocate(capacity * sizeof *buckets);
    for (uint32_t id = 1; id < node_count; id++) enter(old[id]);
}

static Node *find(const Node *wanted) {
    charge(8);
    if (node_count >= capacity) grow();
    for (uint32_t id = *bucket_of(wanted); id; id = datum_nodes[id]->next_in_bucket) {
        Node *node = datum_nodes[id];
        if (node->shape == wanted->shape && node->variant == wanted->variant &&
            node->width == wanted->width && node->serial == wanted->serial && is_same(node->a, wanted->a) &&
            is_same(node->b, wanted->b) && is_same(node->c, wanted->c) &&
            (node->shape > SHAPE_BYTE || node->rests_on == wanted->rests_on))
            return node;
    }
    return NULL;
}

static void inherit(Node *node, Datum operand) {
    if (!operand.node) return;
    const Node *child = node_of(operand);
    node->rests_on |= child->rests_on;
    node->signature |= child->signature;
    node->leaf = !node->leaf || node->leaf == child->leaf ? child->leaf : SEVERAL_LEAVES;
    if (node->depth <= child->depth) node->depth = child->depth + 1;
}

Datum node_make(Node wanted) {
    Node *node = find(&wanted);
    if (node) return whole(node);
    node = pool_copy(&wanted, sizeof wanted);
    node->id = node_count++;
    if (node->shape <= SHAPE_BYTE) {
        node->leaf = node->shape == SHAPE_ADDRESS ? SEVERAL_LEAVES : node->id;
        node->signature = (uint64_t)1 << node->serial % 64;
    }
    inherit(node, node->a);
    inherit(node, node->b);
    inherit(node, node->c);
    enter(node);
    return whole(node);
}

/* ---- Leaves ---- */

Datum datum_symbol(uint32_t serial, unsigned rests_on, Range range, uint64_t preferred) {
    if (!range.span) return number(range.width, range.first);
    return node_make(
        (Node){.shape = SHAPE_SYMBOL,
               .width = range.width,
               .rests_on = rests_on,
               .serial = serial,
               .a = number(range.width, range.first),
               .b = number(range.width, range.span),
               .c = number(range.width, range_contains(range, preferred) ? preferred : range.first)});
}

/* A byte inherits from its index, so what the source itself rests on is kept as an operand. */
static Node byte_node(uint32_t source, unsigned own, unsigned alphabet, Datum index) {
    return (Node){.shape = SHAPE_BYTE,
                  .variant = alphabet,
                  .width = 8,
                  .rests_on = own | rests_on(index),
                  .serial = source,
                  .a = index,
                  .b = word(own)};
}

Datum datum_byte(uint32_t source, unsigned rests_on, unsigned alphabet, Datum index) {
    return node_make(byte_node(source, rests_on, alphabet, index));
}

const Node *datum_byte_like(const Node *byte, uint64_t index, bool create) {
    Node wanted = byte_node(byte->serial, byte->b.bits, byte->variant, word(index));
    return create ? node_of(node_make(wanted)) : find(&wanted);
}

bool alphabet_has(unsigned alphabet, uint64_t byte) {
    if (!byte) return !(alphabet & WITHOUT_NUL);
    if (byte == '\n' && alphabet & WITHOUT_NEWLINE) return false;
    return !(alphabet & WITHOUT_SPACE) || (byte != ' ' && (byte < '\t' || byte > '\r'));
}
