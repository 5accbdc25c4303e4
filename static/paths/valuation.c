/* static/paths/valuation.c: a local search for models. It asks what a leaf would have to be for a false
 * condition to turn true, tries that, and goes on with whatever the change has broken. The values that it
 * proposes lie at the edges of comparisons, so inputs stay small and errors are the nearest ones.
 * Invariant: proposals are only guesses; a model is accepted once every fact evaluates to true in it. */
#include "static/paths/valuation.h"

#include "static/paths/regions.h"

/* ---- Evaluation ---- */

static uint64_t value_of_leaf(const Valuation *valuation, const Node *leaf, uint64_t usual) {
    for (size_t i = 0; i < valuation->change_count; i++)
        if (valuation->changes[i].leaf == leaf) return valuation->changes[i].value;
    const TableValue *chosen = table_find(valuation->model, leaf->id);
    return chosen ? chosen->number : usual;
}

uint8_t valuation_byte(Valuation *valuation, const Node *byte, uint64_t index) {
    const Node *leaf = !byte->a.node && byte->a.bits == index ? byte : datum_byte_like(byte, index, false);
    uint8_t usual = byte->b.bits && !byte->variant ? 0 : PLAIN_BYTE;
    return leaf ? value_of_leaf(valuation, leaf, usual) : usual;
}

static uint64_t value_by_shape(Valuation *valuation, const Node *node) {
    if (node->shape == SHAPE_SYMBOL) return value_of_leaf(valuation, node, node->c.bits);
    if (node->shape == SHAPE_ADDRESS)
        return value_of_leaf(valuation, node, region_at(valuation->path, node->serial)->address);
    uint64_t a = valuation_value(valuation, node->a);
    switch (node->shape) {
    case SHAPE_BYTE: return valuation_byte(valuation, node, a);
    case SHAPE_CHOICE: return valuation_value(valuation, a ? node->b : node->c);
    case SHAPE_PART: return a >> 8 * node->variant;
    case SHAPE_COMPARE:
        return bits_compare(node->variant, node->a.width, a, valuation_value(valuation, node->b));
    default: return bits_apply(node->variant, node->a.width, a, valuation_value(valuation, node->b));
    }
}

uint64_t valuation_value(Valuation *valuation, Datum datum) {
    if (datum.region) datum = datum_without_region(datum);
    if (!datum.node) return datum.bits;
    Node *node = node_of(datum);
    if (node->valued_in != valuation->walk) {
        charge(5);
        node->value = value_by_shape(valuation, node);
        node->valued_in = valuation->walk;
    }
    return (node->value + datum.bits) & all_ones(datum.width);
}

/* ---- Proposals ---- */

enum { MAX_PROPOSALS = 12, MAX_VISITS = 200, MAX_CHANGES = 32, MAX_TRIALS = 64 };

typedef struct {
    Valuation *valuation;
    Change items[MAX_PROPOSALS];
    size_t count, visits;
} Proposals;

static void propose(Proposals *proposals, Datum datum, uint64_t wanted);

static bool may_take(Path *path, const Node *leaf, uint64_t value) {
    return range_contains(path_range(path, whole(leaf)), value) &&
           (leaf->shape != SHAPE_BYTE || alphabet_has(leaf->variant, value));
}

static void propose_leaf(Proposals *proposals, const Node *leaf, uint64_t wanted) {
    const Valuation *valuation = proposals->valuation;
    for (size_t i = 0; i < valuation->change_count; i++)
        if (valuation->changes[i].leaf == leaf) return;
    for (size_t i = 0; i < proposals->count; i++)
        if (proposals->items[i].leaf == leaf && proposals->items[i].value == wanted) return;
    if (proposals->count < MAX_PROPOSALS && may_take(valuation->path, leaf, wanted))
        proposals->items[proposals->count++] = (Change){leaf, wanted};
}

static void propose_comparison(Proposals *proposals, const Node *node, bool wanted, uint64_t a, uint64_t b) {
    uint64_t gap = node->variant == IS_EQUAL ? !wanted : wanted;
    if (node->variant == IS_EQUAL && !wanted) {
        propose(proposals, node->a, b + 1);
        propose(proposals, node->b, a - 1);
    }
    propose(proposals, node->a, b - gap);
    propose(proposals, node->b, a + gap);
    if (node->variant == IS_LESS) propose(proposals, wanted ? node->b : node->a, UINT64_MAX);
}

/* The nearest multiples on both sides, since the comparison above may be content with either. */
static void propose_factor(Proposals *proposals, Datum factor, uint64_t other, uint64_t product) {
    unsigned width = factor.width;
    if (!other) return;
    uint64_t quotient = bits_apply(OP_SDIV, width, product, other);
    propose(proposals, factor, quotient);
    if (bits_apply(OP_SREM, width, product, other))
        propose(proposals, factor, quotient + (as_signed(product ^ other, width) < 0 ? -1 : 1));
}

static void propose_operands(Proposals *proposals, const Node *node, uint64_t wanted, uint64_t a,
                             uint64_t b) {
    switch (node->variant) {
    case OP_ADD:
        propose(proposals, node->a, wanted - b);
        propose(proposals, node->b, wanted - a);
        break;
    case OP_SUB:
        propose(proposals, node->a, wanted + b);
        propose(proposals, node->b, a - wanted);
        break;
    case OP_MUL:
        propose_factor(proposals, node->a, b, wanted);
        propose_factor(proposals, node->b, a, wanted);
        break;
    case OP_UDIV:
    case OP_SDIV: propose(proposals, node->a, wanted * b); break;
    case OP_LSHR:
    case OP_ASHR: propose(proposals, node->a, bits_apply(OP_SHL, node->width, wanted, b)); break;
    case OP_AND:
    case OP_OR:
        propose(proposals, node->a, node->variant == OP_AND ? (a & ~b) | wanted : wanted);
        propose(proposals, node->b, node->variant == OP_AND ? (b & ~a) | wanted : wanted);
        break;
    case OP_XOR:
        propose(proposals, node->a, wanted ^ b);
        propose(proposals, node->b, wanted ^ a);
        break;
    case OP_TRUNC:
        propose(proposals, node->a, as_signed(wanted, node->width));
        propose(proposals, node->a, wanted);
        break;
    default: propose(proposals, node->a, wanted);
    }
}

static void propose(Proposals *proposals, Datum datum, uint64_t wanted) {
    Valuation *valuation = proposals->valuation;
    if (!datum.node || proposals->visits++ > MAX_VISITS) return;
    charge(4);
    const Node *node = node_of(datum);
    wanted = (wanted - datum.bits) & all_ones(datum.width);
    if (wanted == valuation_value(valuation, whole(node))) return;
    uint64_t a = valuation_value(valuation, node->a);
    switch (node->shape) {
    case SHAPE_SYMBOL: propose_leaf(proposals, node, wanted); break;
    case SHAPE_BYTE: propose_leaf(proposals, datum_byte_like(node, a, true), wanted); break;
    case SHAPE_APPLY:
        propose_operands(proposals, node, wanted, a, valuation_value(valuation, node->b));
        break;
    case SHAPE_COMPARE:
        propose_comparison(proposals, node, wanted, a, valuation_value(valuation, node->b));
        break;
    case SHAPE_CHOICE:
        propose(proposals, a ? node->b : node->c, wanted);
        propose(proposals, node->a, !a);
        break;
    case SHAPE_PART:
        propose(proposals, node->a, (a & ~(0xffULL << 8 * node->variant)) | wanted << 8 * node->variant);
        break;
    default: break;
    }
}

/* ---- The search ---- */

typedef struct {
    Valuation valuation;
    Datum goal;
    Change changes[MAX_CHANGES];
    size_t trials;
} Mender;

static void set_change(Mender *mender, size_t index, Change change) {
    mender->changes[index] = change;
    mender->valuation.change_count = index + 1;
    mender->valuation.walk = datum_new_walk();
}

/* Returns a condition that is false, or a datum of no width. With a `leaf`, only among the facts about that.
 */
static Datum find_broken(Mender *mender, uint32_t leaf) {
    Valuation *valuation = &mender->valuation;
    if (!valuation_value(valuation, mender->goal)) return mender->goal;
    uint64_t changed = 0;
    for (size_t i = 0; i < valuation->change_count; i++) changed |= mender->changes[i].leaf->signature;
    for (const Fact *fact = valuation->path->facts; fact && changed; fact = fact->older) {
        const Node *node = node_of(fact->condition);
        charge(1);
        if (node->signature & changed && (!leaf || node->leaf == leaf) &&
            !valuation_value(valuation, fact->condition))
            return fact->condition;
    }
    return (Datum){0};
}

static bool mend(Mender *mender) {
    Datum broken = find_broken(mender, 0);
    size_t index = mender->valuation.change_count;
    if (!broken.width) return true;
    if (index == MAX_CHANGES) return false;
    Proposals proposals = {.valuation = &mender->valuation};
    propose(&proposals, broken, 1);
    for (size_t i = 0; i < proposals.count && mender->trials++ < MAX_TRIALS; i++) {
        set_change(mender, index, proposals.items[i]);
        if (mend(mender)) return true;
    }
    return false;
}

/* A goal about one character, or one small number, is settled by trying all its values. */
static Possibility try_every_value(Mender *mender) {
    enum { MAX_VALUES = 260, MAX_DEPTH = 100 };
    const Node *goal = node_of(mender->goal);
    if (goal->leaf == SEVERAL_LEAVES || goal->depth > MAX_DEPTH) return CANNOT_TELL;
    const Node *leaf = datum_nodes[goal->leaf];
    Range range = path_range(mender->valuation.path, whole(leaf));
    if (range.span > MAX_VALUES) return CANNOT_TELL;
    for (uint64_t step = 0; step <= range.span; step++) {
        uint64_t value = (range.first + (step + ' ') % (range.span + 1)) & all_ones(leaf->width);
        if (!may_take(mender->valuation.path, leaf, value)) continue;
        set_change(mender, 0, (Change){leaf, value});
        if (find_broken(mender, leaf->id).width) continue;
        mender->trials = 0;
        return mend(mender) ? CAN_HOLD : CANNOT_TELL;
    }
    return CANNOT_HOLD;
}

Possibility valuation_mend(Path *path, Datum goal, Table *model) {
    Mender mender = {.valuation = valuation_of(path, *model), .goal = goal};
    mender.valuation.changes = mender.changes;
    Possibility possibility = mend(&mender) ? CAN_HOLD : try_every_value(&mender);
    if (possibility != CAN_HOLD) return possibility;
    Stamp owner = pool_stamp();
    for (size_t i = 0; i < mender.valuation.change_count; i++)
        table_place(model, mender.changes[i].leaf->id, owner)->number = mender.changes[i].value;
    return CAN_HOLD;
}
