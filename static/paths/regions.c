/* static/paths/regions.c: the region store, and what exposure does to it. */
#include "static/paths/regions.h"

#include "static/paths/facts.h"
#include "static/paths/heap.h"

static Region *install(Path *path, Region *region) {
    region->owner = path->stamp;
    table_place(&path->regions, region->id, path->stamp)->pointer = region;
    return path->search->recent[region->id % RECENT_REGIONS] = region;
}

Region *region_to_change(Path *path, RegionId id) {
    Region *region = (Region *)region_at(path, id);
    if (region->owner == path->stamp) return region;
    region = pool_copy(region, sizeof *region);
    region->content.writer = 0;
    return install(path, region);
}

static void reopen(Path *path, Region *region) {
    bool open = region->life == LIFE_ALIVE && !region->exposed_at && region->id != path->search->argv_region;
    region->open_size = open ? range_min(path_range(path, region->size), VIEW_UNSIGNED) : 0;
}

Region *region_create(Path *path, RegionKind kind, Datum size, uint64_t alignment, Value made_at) {
    if (path->region_count + 1 == 1 << REGION_BITS) path_abandon(path, "an execution makes too many objects");
    Region *region = pool_allocate(sizeof *region);
    *region = (Region){.id = ++path->region_count,
                       .content = path_unset_bytes(path),
                       .size = size,
                       .made_at = made_at,
                       .kind = kind,
                       .alignment_bits = __builtin_ctzll(alignment)};
    region->born = region->known_at = path->clock;
    region->exposed_at = kind == REGION_SYMBOLIC ? path->clock : 0;
    region->address = heap_place(path, size, alignment);
    path->has_symbolic_extent |= size.node != 0;
    reopen(path, region);
    return install(path, region);
}

void region_set_life(Path *path, RegionId id, Life life, Value at) {
    Region *region = region_to_change(path, id);
    region->life = life;
    region->content = path_unset_bytes(path);
    region->ended_at = at;
    region->died = life == LIFE_ALIVE ? 0 : path->clock;
    reopen(path, region);
}

Datum region_thread_local(Path *path, Datum variable) {
    const Region *first = table_pointer(path->search->first_regions, variable.region);
    if (!path->thread || !first) return variable;
    TableValue *copy =
        table_place(&path->thread_locals, (uint64_t)path->thread << 32 | variable.region, path->stamp);
    if (!copy->number) {
        Region *region = region_create(path, first->kind, first->size, (uint64_t)1 << first->alignment_bits,
                                       first->made_at);
        region->content = first->content;
        region->content.writer = 0;
        copy->number = region->id;
    }
    variable.region = copy->number;
    return variable;
}

/* ---- Contents ---- */

Content *region_content(Path *path, RegionId id) {
    Region *region = (Region *)region_at(path, id);
    if (!region->exposed_at || region->read_only) return &region->content;
    if (region->known_at < path->outside_write_at ||
        (region->kind == REGION_SYMBOLIC && region->known_at < path->inside_write_at)) {
        region = region_to_change(path, id);
        region->content = path_unset_bytes(path);
        region->known_at = path->clock;
    }
    return &region->content;
}

static Content *content_to_write(Path *path, RegionId id) {
    region_content(path, id);
    Region *region = region_to_change(path, id);
    if (region->exposed_at)
        *(region->kind == REGION_SYMBOLIC ? &path->outside_write_at : &path->inside_write_at) =
            region->known_at = ++path->clock;
    return &region->content;
}

static void expose_listed(Path *path, RegionList regions) {
    while (regions.count) {
        RegionId id = regions.items[--regions.count];
        if (region_at(path, id)->exposed_at) continue;
        Region *region = region_to_change(path, id);
        region->exposed_at = region->known_at = ++path->clock;
        if (!region->read_only) reopen(path, region);
        path->has_callbacks |= region->kind == REGION_FUNCTION && !LLVMIsDeclaration(region->made_at);
        content_list_regions(path, &region->content, &regions);
    }
}

void region_expose(Path *path, Datum datum) {
    RegionList regions = {0};
    datum_list_regions(datum, &regions);
    expose_listed(path, regions);
}

void region_expose_content(Path *path, const Content *content) {
    RegionList regions = {0};
    content_list_regions(path, content, &regions);
    expose_listed(path, regions);
}

Datum region_load(Path *path, Datum pointer, unsigned size) {
    return content_load(path, region_content(path, pointer.region), offset_of(pointer), size);
}

void region_store(Path *path, Datum pointer, Datum value) {
    if (region_at(path, pointer.region)->exposed_at) region_expose(path, value);
    content_store(path, content_to_write(path, pointer.region), offset_of(pointer), value);
}

void region_write(Path *path, Datum pointer, Content *from, Datum from_offset, Datum size) {
    if (!pointer.region) return;
    content_copy(path, content_to_write(path, pointer.region), offset_of(pointer), from, from_offset, size);
    if (region_at(path, pointer.region)->exposed_at) region_expose_content(path, from);
}

void region_copy(Path *path, Datum to, Datum from, Datum size) {
    if (from.region) region_write(path, to, region_content(path, from.region), offset_of(from), size);
}

static void overwrite(Path *path, Datum pointer, Content content, Datum size) {
    if (pointer.region && is_exactly(offset_of(pointer), 0) &&
        is_same(size, region_at(path, pointer.region)->size))
        *content_to_write(path, pointer.region) = content;
    else
        region_write(path, pointer, &content, word(0), size);
}

void region_fill(Path *path, Datum pointer, Datum byte, Datum size) {
    overwrite(path, pointer, content_filled(byte), size);
}

void region_forget(Path *path, Datum pointer, Datum size) {
    overwrite(path, pointer, path_unset_bytes(path), size);
}

/* ---- Unknown code ---- */

void region_expose_globals(Path *path, bool all) {
    if (path->globals_are_exposed) return;
    path->globals_are_exposed = all;
    charge(4 * path->search->global_count);
    for (RegionId id = 1; id <= path->search->global_count; id++) {
        const Region *region = region_at(path, id);
        if (region->kind != REGION_GLOBAL) continue;
        if (LLVMGetLinkage(region->made_at) == LLVMExternalLinkage || (all && !region->read_only))
            region_expose(path, start_of(id));
    }
}

/* A function that is called back may do anything to the variables, and its claims are not seen. */
void region_suffer_unknown_code(Path *path) {
    region_expose_globals(path, false);
    if (path->has_callbacks) {
        region_expose_globals(path, true);
        path_leave_gap(path, "unknown code may call the program back");
    }
    path->met_unknown_code = true;
    path->outside_write_at = path->outside_free_at = ++path->clock;
    region_set_errno(path, any_value(path, 32));
}

void region_set_errno(Path *path, Datum value) {
    region_store(path, start_of(path->search->errno_region), value);
}
