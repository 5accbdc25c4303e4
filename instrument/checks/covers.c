/* instrument/checks/covers.c: keeps each family's covers as a forest that follows the dominator tree, so a
 * search meets only those that count, however many an interpreter's other cases have. */
#include "instrument/checks/covers.h"

enum { MAX_STEPS = 48 }; /* of one search, so that the time stays linear */

Family *family_of(Covers *covers, Value pointer, int64_t *offset) {
    Procedure *procedure = covers->procedure;
    Value root = root_of(&procedure->roots, pointer);
    Linear address = linear_of(procedure->program->layout, pointer);
    Family *latest = map_get(&covers->families, root);
    /* A root's own family, and a merge's, are wanted from afar. */
    Value key = address.count == 1 && address.terms->factor == 1 && is_pointer(address.terms->value) &&
                        root_of(&procedure->roots, address.terms->value) == root
                    ? address.terms->value
                    : NULL;
    Family *family = key ? map_get(&covers->of_pointers, key) : NULL;
    if (family && linear_distance(&family->anchor, &address, offset)) return family;
    family = latest;
    for (int tried = 0; family && tried < MAX_STEPS; tried++, family = family->older)
        if (linear_distance(&family->anchor, &address, offset)) return family;
    family = NEW(&procedure->arena, Family);
    *family = (Family){.older = latest, .anchor = address};
    map_put(&procedure->arena, &covers->families, root, family);
    if (key) map_put(&procedure->arena, &covers->of_pointers, key, family);
    *offset = 0;
    return family;
}

static const Cover *nearest_dominator(const Family *family, const Place *place) {
    const Block *block = family->latest.count ? place->block : NULL;
    const Cover *cover = NULL;
    for (int steps = 0; block && !cover && steps < MAX_STEPS; steps++, block = block->dominator)
        cover = map_get(&family->latest, block);
    for (int steps = 0; cover && !place_dominates(cover->place, place); steps++)
        cover = steps < MAX_STEPS ? cover->dominator : NULL;
    return cover;
}

void add_cover(Covers *covers, Family *family, Cover cover) {
    Cover *added = NEW(&covers->procedure->arena, Cover);
    *added = cover;
    added->dominator = nearest_dominator(family, cover.place);
    map_put(&covers->procedure->arena, &family->latest, cover.place->block, added);
}

bool covered_bytes(const Family *family, const Place *place, Epoch epoch, int64_t *low, int64_t *high) {
    *low = INT64_MAX;
    *high = INT64_MIN;
    const Cover *cover = nearest_dominator(family, place);
    for (int steps = 0; cover && steps < MAX_STEPS; steps++, cover = cover->dominator) {
        if (epoch && cover->epoch != epoch) continue;
        if (cover->low < *low) *low = cover->low;
        if (cover->high > *high) *high = cover->high;
    }
    return *low <= *high;
}
