/* runtime/stray/stray.c: remembers strays in two sparse tables, which forget nothing by themselves.
 *
 * A landing has the exact value and origin of the latest stray in a granule. An origin's reach says how far
 * any of its strays have gone, which keeps a legal use legal when the landing is of no help: arithmetic
 * within a neighbour passes the inline test, and so is not seen. */
#include "runtime/stray/stray.h"

#include "runtime/stray/follow.h"
#include "runtime/stray/origin.h"

/* Two words that are written apart, so each says which origin it is about. */
typedef struct {
    uintptr_t origin_and_offset; /* of the value in its granule */
    uint32_t life, origin_check;
} Landing;

bool program_has_strays;

static bool is_alive(const Origin *origin) {
    return origin && origin->life % 2;
}

static Landing *landing_at(uintptr_t value) {
    return program_has_strays ? sparse_find(SPARE_LANDINGS, value, sizeof(Landing)) : NULL;
}

static void recall_loans_in(Extent origin, uintptr_t begin, uintptr_t end) {
    for (uintptr_t at = begin; at < end; at += MSAFE_GRANULE) {
        if (at % SHADOW_CHUNK_SPAN == 0) at = next_chunk_with(CHUNK_FILLED, at, end);
        MsafeEntry entry = at < end ? *shadow_entry(at) : 0;
        if (entry && !entry_is_tag(entry) && extent_holds(origin, entry_window(entry, at).base, 1))
            shadow_put(at, UNSURE_ENTRY);
    }
}

void stray_recall_loans(uintptr_t base) {
    Origin *origin = origin_at(base);
    if (!is_alive(origin) || !origin->lowest_loan) return;
    Extent object = {EXTENT_LIVE, base, origin->size};
    uintptr_t begin = base + origin->lowest_loan;
    uintptr_t end = base + origin->highest_loan + MSAFE_GRANULE;
    uintptr_t last = align_down(base + object.size, MSAFE_GRANULE);
    origin->lowest_loan = origin->highest_loan = 0;
    recall_loans_in(object, begin, end < base ? end : base);
    recall_loans_in(object, begin > last ? begin : last, end);
}

void stray_origin_ends(uintptr_t base) {
    Origin *origin = origin_at(base);
    if (!is_alive(origin)) return;
    stray_recall_loans(base);
    origin->life++;
    follow_end(origin);
}

/* A block that grows in place keeps its record. */
static Origin *make_origin(Extent object) {
    program_has_strays = true;
    Origin *origin = sparse_make(SPARE_ORIGINS, object.base, sizeof *origin);
    if (!origin) return NULL;
    if (!is_alive(origin)) {
        if (in_pool(object.base)) frame_watch(object.base);
        *origin = (Origin){.life = origin->life + 1};
    }
    origin->size = object.size;
    return origin;
}

static Side side_of(uintptr_t value, Extent object) {
    return (intptr_t)(value - object.base) < 0 ? SIDE_BELOW : SIDE_ABOVE;
}

/* Level 1 is 16 bytes, and each further one four times the last. */
static uint8_t reach_level(uintptr_t value, Extent object) {
    uintptr_t distance =
        side_of(value, object) == SIDE_BELOW ? object.base - value : value - object.base - object.size;
    return distance <= 16 ? 1 : (64 - __builtin_clzl(distance - 1) + 1) / 2 - 1;
}

static void extend_reach(Origin *origin, Extent object, uintptr_t value) {
    uint8_t *reach = &origin->reach[side_of(value, object)];
    uint8_t level = reach_level(value, object);
    for (uint8_t seen = *reach;
         seen < level &&
         !__atomic_compare_exchange_n(reach, &seen, level, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED);)
        continue;
}

/* Null if there is no room for the records. */
static Origin *land(uintptr_t value, Extent object) {
    Origin *origin = make_origin(object);
    Landing *landing = sparse_make(SPARE_LANDINGS, value, sizeof *landing);
    if (!origin || !landing) return NULL;
    extend_reach(origin, object, value);
    *landing = (Landing){object.base + value % MSAFE_GRANULE, origin->life, (uint32_t)object.base};
    return origin;
}

void stray_lend(uintptr_t value, Extent object, MsafeEntry window) {
    Origin *origin = origin_at(object.base);
    uintptr_t granule = align_down(value, MSAFE_GRANULE);
    int32_t loan = (int32_t)(granule - object.base);
    bool can_be_encoded = object.base + loan == granule && object.size < MSAFE_LARGEST_WINDOW &&
                          (intptr_t)object.size - loan < MSAFE_LARGEST_WINDOW && object.size;
    if (!is_alive(origin) || !can_be_encoded || value > ADDRESS_MASK || is_near_null(value) ||
        (in_pool(object.base) && !frame_watch(object.base)) || stray_is_followed_near(value))
        return;
    if (loan && (!origin->lowest_loan || loan < origin->lowest_loan)) origin->lowest_loan = loan;
    if (loan && (!origin->highest_loan || loan > origin->highest_loan)) origin->highest_loan = loan;
    shadow_put(granule, window);
}

void stray_record(uintptr_t value, Extent object, StrayKind kind) {
    Origin *origin = land(value, object);
    Extent host = shadow_extent(value);
    if (!origin || value > ADDRESS_MASK || (host.state == EXTENT_LIVE && host.base == object.base)) return;
    Origin *neighbour = host.state == EXTENT_LIVE ? make_origin(host) : NULL;
    if (neighbour) neighbour->hosts = true;
    MsafeEntry entry = *shadow_entry(value);
    if (kind == STRAY_IN_CARVING) return;
    if (kind == STRAY_SUSPECT && neighbour && extent_holds(host, value, 1) &&
        !origin->is_idiom[side_of(value, object)]) {
        origin->has_suspects[side_of(value, object)] = true;
        follow_begin(origin, value);
        shadow_put(value, MSAFE_SUSPECT_ENTRY);
    } else if (!entry_is_tag(entry) && entry != entry_around(object, object.base)) {
        shadow_put(value, UNSURE_ENTRY);
    }
}

void stray_note_use(uintptr_t value, Extent object) {
    Origin *origin = land(value, object);
    if (!origin) return;
    Side side = side_of(value, object);
    origin->is_idiom[side] = true;
    origin->has_suspects[side] = false;
    if (!origin->has_suspects[!side]) follow_end(origin);
}

Extent stray_origin(uintptr_t value) {
    const Landing *found = landing_at(value);
    Landing landing = found ? *found : (Landing){0};
    uintptr_t base = landing.origin_and_offset - value % MSAFE_GRANULE;
    if (!landing.life || base % MSAFE_GRANULE || (uint32_t)base != landing.origin_check)
        return (Extent){EXTENT_UNKNOWN, 0, 0};
    const Origin *origin = origin_at(base);
    Extent now = shadow_extent(base);
    if (origin->life == landing.life && now.state == EXTENT_LIVE && now.base == base) return now;
    return origin->life - landing.life <= 1 ? (Extent){EXTENT_DEAD, base, origin->size}
                                            : (Extent){EXTENT_UNKNOWN, 0, 0};
}

bool stray_is_followed_near(uintptr_t address) {
    const Landing *landing = *shadow_entry(address) == MSAFE_SUSPECT_ENTRY ? landing_at(address) : NULL;
    const Origin *origin = landing ? origin_at(landing->origin_and_offset) : NULL;
    return origin && episode_lasts(origin->episode);
}

bool stray_may_reach(Extent object, uintptr_t begin, uintptr_t end) {
    const Origin *origin = program_has_strays ? origin_at(object.base) : NULL;
    uintptr_t nearest = side_of(end, object) == SIDE_BELOW ? end : begin;
    return is_alive(origin) && reach_level(nearest, object) <= origin->reach[side_of(nearest, object)];
}

/* A stray that leaves a neighbour is recorded as the neighbour's, so its true origin's reach falls behind. */
bool stray_may_come_from(Extent object, uintptr_t root, Extent own) {
    const Origin *origin = program_has_strays ? origin_at(object.base) : NULL;
    if (!is_alive(origin)) return false;
    bool in_neighbour = own.state == EXTENT_LIVE;
    if (stray_may_reach(object, in_neighbour ? own.base : root, in_neighbour ? own.base + own.size : root))
        return true;
    const Origin *host = in_neighbour ? origin_at(own.base) : NULL;
    const Landing *landing = landing_at(root);
    return origin->reach[side_of(root, object)] &&
           ((is_alive(host) && host->hosts) || (landing && landing->life));
}

bool stray_went_below(uintptr_t base) {
    const Origin *origin = program_has_strays ? origin_at(base) : NULL;
    return origin && origin->reach[SIDE_BELOW];
}
