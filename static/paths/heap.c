/* static/paths/heap.c: the predicates of heap.h, and how an integer finds its object. */
#include "static/paths/heap.h"

#include "static/paths/facts.h"

/* ---- Layouts ---- */

uint64_t heap_place(Path *path, Datum size, uint64_t alignment) {
    const uint64_t most = (uint64_t)1 << 30;
    uint64_t address = (LOWEST_ADDRESS * 2 + path->next_address + alignment - 1) & -alignment;
    path->next_address =
        address - LOWEST_ADDRESS * 2 + (size.node || size.bits > most ? most : size.bits) + 1;
    return address;
}

Range heap_address_range(Path *path, RegionId id) {
    uint64_t alignment = (uint64_t)1 << region_at(path, id)->alignment_bits;
    return range_wrap(64, (Interval){LOWEST_ADDRESS, ADDRESS_LIMIT - alignment, alignment});
}

static Datum address_of(RegionId id) {
    return datum_without_region(start_of(id));
}

Datum heap_is_placed(Path *path, RegionId id) {
    const Region *region = region_at(path, id);
    Datum low_bits = both(address_of(id), word(((uint64_t)1 << region->alignment_bits) - 1));
    return both(equals_bits(low_bits, 0), between(address_of(id), LOWEST_ADDRESS, ADDRESS_LIMIT - 1));
}

/* Constants may be merged, and variables whose scopes do not meet may share a place. */
static bool are_apart(const Region *a, const Region *b) {
    if (a->kind == REGION_SYMBOLIC || b->kind == REGION_SYMBOLIC) return false;
    if (a->read_only && b->read_only && a->kind == REGION_GLOBAL && b->kind == REGION_GLOBAL &&
        (LLVMHasUnnamedAddr(a->made_at) || LLVMHasUnnamedAddr(b->made_at)))
        return false;
    return !(a->died && a->died <= b->born) && !(b->died && b->died <= a->born);
}

Datum heap_mallocable(Path *path, RegionId first, RegionId second) {
    const Region *a = region_at(path, first);
    const Region *b = region_at(path, second);
    if (!are_apart(a, b)) return truth(true);
    Datum a_end = plus(address_of(first), a->size);
    Datum b_end = plus(address_of(second), b->size);
    return either(below(a_end, address_of(second)), below(b_end, address_of(first)));
}

/* ---- Finding the object ---- */

static Datum base_of_sum(Datum pointer, Datum *offset) {
    const Node *node = node_of(pointer);
    *offset = add_bits(*offset, pointer.bits);
    if (node->shape != SHAPE_APPLY || node->variant > OP_SUB || !node->a.node) return whole(node);
    *offset = datum_apply(node->variant, *offset, node->b);
    return base_of_sum(node->a, offset);
}

static Datum in_symbolic_region(Path *path, Datum pointer) {
    Datum offset = word(0);
    Datum base = base_of_sum(pointer, &offset);
    TableValue *known = table_place(&path->symbolic_regions, base.node, path->stamp);
    if (!known->number) known->number = region_create(path, REGION_SYMBOLIC, word(0), 1, NULL)->id;
    offset.region = known->number;
    return offset;
}

Datum heap_base_is_null(Datum pointer) {
    Datum offset = word(0);
    return pointer.region || !pointer.node ? truth(false) : equals_bits(base_of_sum(pointer, &offset), 0);
}

Datum heap_anywhere(Path *path) {
    return start_of(region_create(path, REGION_SYMBOLIC, word(0), 1, NULL)->id);
}

/* The disjunction over all allocations is split into paths: the model names one, and a fork takes the rest.
 */
static Datum at_address(Path *path, Datum address, const RegionList *candidates, Life life) {
    FOR_EACH (id, *candidates) {
        const Region *region = region_at(path, *id);
        Datum offset = minus(address, address_of(*id));
        Datum inside = at_most(offset, region->size);
        if (region->life != life || !path_sample(path, inside) || !decide(path, inside)) continue;
        uint64_t sample = path_sample(path, offset);
        if (path_implies(path, equals_bits(offset, sample))) offset = word(sample);
        offset.region = *id;
        return offset;
    }
    return address;
}

static Datum locate_address(Path *path, Datum address) {
    path_bound_instruction(path);
    Datum pointer = datum_with_region(path_settled(path, address));
    if (pointer.region || !pointer.node) return pointer;
    const Node *node = node_of(pointer);
    Datum offset = word(0);
    Datum base = base_of_sum(pointer, &offset);
    if (node_of(base)->shape == SHAPE_CHOICE && node_of(base)->rests_on) {
        Datum chosen = decide(path, node_of(base)->a) ? node_of(base)->b : node_of(base)->c;
        return locate_address(path, plus(chosen, offset));
    }
    RegionList candidates = {0};
    datum_list_regions(pointer, &candidates);
    for (Life life = LIFE_ALIVE; life <= LIFE_OVER && !pointer.region; life++)
        pointer = at_address(path, pointer, &candidates, life);
    if (pointer.region || !node->rests_on) return pointer;
    if (candidates.count && !path_sample(path, pointer) && decide(path, equals_bits(pointer, 0)))
        return word(0);
    FOR_EACH (id, candidates) region_expose(path, start_of(*id));
    return in_symbolic_region(path, pointer);
}

/* A pointer that is carried out of a freed block by the distance to another belongs to that one. */
Datum heap_locate(Path *path, Datum pointer) {
    if (!pointer.region) return locate_address(path, pointer);
    if (!(rests_on(offset_of(pointer)) & RESTS_ON_LAYOUT) ||
        region_at(path, pointer.region)->life != LIFE_OVER)
        return pointer;
    return locate_address(path, datum_without_region(pointer));
}

/* ---- Comparisons ---- */

static bool cannot_wrap(Path *path, Datum offset) {
    return plainly(path, between(offset, -LOWEST_ADDRESS, INT64_MAX - ADDRESS_LIMIT));
}

static bool is_within(Path *path, Datum pointer) {
    return plainly(path, at_most(offset_of(pointer), region_at(path, pointer.region)->size));
}

Datum heap_compare(Path *path, Comparison comparison, Datum a, Datum b) {
    a = datum_with_region(a);
    b = datum_with_region(b);
    if (!a.region || !b.region) return datum_compare(comparison, a, b);
    if (a.region == b.region && comparison_orders(comparison) && cannot_wrap(path, offset_of(a)) &&
        cannot_wrap(path, offset_of(b)))
        return datum_compare(comparison | IN_SIGNED_VIEW, offset_of(a), offset_of(b));
    if (a.region != b.region && !comparison_orders(comparison) && is_within(path, a) && is_within(path, b) &&
        are_apart(region_at(path, a.region), region_at(path, b.region)))
        return truth(comparison == IS_UNEQUAL);
    return datum_compare(comparison, a, b);
}

/* ---- Predicates ---- */

Datum heap_contained(Datum offset, Datum size, Datum extent) {
    if (is_exactly(size, 0)) return truth(true);
    if (!offset.node && !size.node)
        return offset.bits + size.bits < size.bits ? truth(false) : at_most(plus(offset, size), extent);
    return either(equals_bits(size, 0), both(at_most(size, extent), at_most(offset, minus(extent, size))));
}

Datum heap_accessible(Path *path, Datum pointer, Datum size) {
    const Region *region = region_at(path, pointer.region);
    if (region->life != LIFE_ALIVE) return equals_bits(size, 0);
    return heap_contained(offset_of(pointer), size, region->size);
}

Datum heap_freeable(Path *path, Datum pointer) {
    const Region *region = region_at(path, pointer.region);
    return region->kind == REGION_HEAP && region->life == LIFE_ALIVE ? equals_bits(offset_of(pointer), 0)
                                                                     : truth(false);
}

Datum heap_mallocsize(Path *path, Datum pointer) {
    return datum_choice(heap_freeable(path, pointer), region_at(path, pointer.region)->size, word(0));
}

Datum heap_room(Path *path, Datum pointer) {
    const Region *region = region_at(path, pointer.region);
    if (region->life != LIFE_ALIVE) return word(0);
    Datum inside = path_settled(path, at_most(offset_of(pointer), region->size));
    return datum_choice(inside, minus(region->size, offset_of(pointer)), word(0));
}
