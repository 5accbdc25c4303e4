/* runtime/stray/stray.c: remembers strays, in two forms that both stay bounded.
 *
 * An object's reach says how far its strays have gone, on a logarithmic scale. That alone keeps every
 * legal use of a stray legal. A cache of records holds exact values; a record's granule is contested in
 * the shadow, so that lookups of the value come to the runtime and get the origin's bounds.
 *
 * Nothing here blocks, since it runs in signal handlers: a writer that finds a record busy gives up.
 * Invariant: while a granule is contested, its record holds the entry that the mark covers. */
#include "runtime/stray/stray.h"

#include "runtime/base/hash.h"
#include "runtime/shadow/spare.h"
#include "runtime/stray/switches.h"

#include <stdatomic.h>

/* One byte for each object: the reach below its base in the low nibble, and above its end in the high. */
static atomic_uchar *reach_of(Extent object) {
    return (atomic_uchar *)SPARE_REACHES + (object.base >> MSAFE_GRANULE_SHIFT);
}

enum { REACH_BITS = 4, ENDLESS_REACH = (1 << REACH_BITS) - 1 };

/* Level 1 is a granule, and each further one four times the last. Zero says that no stray has left. */
static unsigned reach_level(uintptr_t distance) {
    unsigned level = 1;
    for (uintptr_t limit = MSAFE_GRANULE; distance > limit && level < ENDLESS_REACH; limit *= 4) level++;
    return level;
}

static bool lies_below(uintptr_t value, Extent object) {
    return (intptr_t)(value - object.base) < 0;
}

static void extend_reach(Extent origin, uintptr_t value) {
    bool below = lies_below(value, origin);
    unsigned shift = below ? 0 : REACH_BITS;
    unsigned level = reach_level(below ? origin.base - value : value - origin.base - origin.size);
    unsigned char reach = atomic_load_explicit(reach_of(origin), memory_order_relaxed);
    while ((reach >> shift & ENDLESS_REACH) < level &&
           !atomic_compare_exchange_weak(reach_of(origin), &reach,
                                         (reach & ~(ENDLESS_REACH << shift)) | level << shift))
        continue;
}

bool stray_may_reach(Extent origin, uintptr_t begin, uintptr_t end) {
    unsigned reach = atomic_load_explicit(reach_of(origin), memory_order_relaxed);
    if (lies_below(end, origin)) return reach_level(origin.base - end) <= (reach & ENDLESS_REACH);
    return reach_level(begin - origin.base - origin.size) <= reach >> REACH_BITS;
}

typedef struct {
    uintptr_t value;
    uintptr_t origin;
    size_t origin_size;
    MsafeEntry covered;
} Stray;

typedef struct {
    atomic_uint version; /* odd while the stray is being written */
    volatile Stray stray;
} Record;

enum { RECORD_BITS = 15 };
_Static_assert(sizeof(Record) << RECORD_BITS <= SPARE_TABLE_BYTES, "the records fit");

static Record *record_of(uintptr_t value) {
    return (Record *)SPARE_RECORDS + hash_index((value & ADDRESS_MASK) >> MSAFE_GRANULE_SHIFT, RECORD_BITS);
}

static bool record_lock(Record *record) {
    unsigned version = atomic_load(&record->version) & ~1U;
    return atomic_compare_exchange_strong(&record->version, &version, version + 1);
}

static void record_unlock(Record *record) {
    atomic_fetch_add(&record->version, 1);
}

static MsafeEntry contested_entry(uintptr_t address) {
    return tagged_entry(align_down(address, MSAFE_GRANULE), MSAFE_TAG_CONTESTED);
}

static void withdraw_mark(Record *record) {
    uintptr_t address = record->stray.value & ADDRESS_MASK;
    if (shadow_entry(address)->link == MSAFE_TAG_CONTESTED)
        entry_exchange(address, contested_entry(address), record->stray.covered);
}

/* A dead granule needs no mark: its lookups come to the runtime anyway. */
static void place_mark(Record *record) {
    uintptr_t address = record->stray.value & ADDRESS_MASK;
    MsafeEntry entry = *shadow_entry(address);
    if (entry_is_tagged(entry)) return;
    record->stray.covered = entry;
    entry_exchange(address, entry, contested_entry(address));
}

MsafeEntry stray_covered_entry(uintptr_t address) {
    Record *record = record_of(address);
    for (;;) {
        unsigned version = atomic_load(&record->version);
        MsafeEntry entry;
        __atomic_load(shadow_entry(address), &entry, __ATOMIC_ACQUIRE);
        if (entry.link == MSAFE_TAG_CONTESTED) entry = record->stray.covered;
        if (version == atomic_load(&record->version)) return entry;
    }
}

void stray_record(uintptr_t value, Extent origin) {
    extend_reach(origin, value);
    Record *record = record_of(value);
    if (record->stray.value == value && record->stray.origin == origin.base &&
        record->stray.origin_size == origin.size && entry_is_tagged(*shadow_entry(value & ADDRESS_MASK)))
        return;
    if (!record_lock(record)) return;
    withdraw_mark(record);
    record->stray.value = value;
    record->stray.origin = origin.base;
    record->stray.origin_size = origin.size;
    place_mark(record);
    record_unlock(record);
    Extent landed = shadow_extent(value);
    if (landed.state == EXTENT_LIVE && landed.base != origin.base && extent_holds(landed, value, 0))
        trail_begin();
}

unsigned stray_version(uintptr_t value) {
    return atomic_load(&record_of(value)->version);
}

Extent stray_origin(uintptr_t value) {
    Record *record = record_of(value);
    unsigned version = atomic_load(&record->version);
    Extent recorded = {EXTENT_LIVE, record->stray.origin, record->stray.origin_size};
    if (record->stray.value != value || !recorded.base || version & 1 ||
        version != atomic_load(&record->version))
        return (Extent){EXTENT_UNKNOWN, 0, 0};

    Extent now = shadow_extent(recorded.base);
    if (now.state == EXTENT_LIVE && now.base == recorded.base && now.size == recorded.size) return recorded;
    if (shadow_entry(value & ADDRESS_MASK)->link == MSAFE_TAG_CONTESTED && record_lock(record)) {
        withdraw_mark(record);
        record_unlock(record);
    }
    recorded.state = EXTENT_DEAD;
    return recorded;
}

/* A record that changes meanwhile can give the bounds of no object but one that is alive. */
__attribute__((no_caller_saved_registers)) void stray_quick_bounds(BoundsQuestion *question) {
    uintptr_t value = question->back;
    const Record *record = record_of(value);
    uintptr_t origin = record->stray.origin;
    Extent now = entry_extent(*shadow_entry(origin), origin);
    bool found = record->stray.value == value && now.base == origin && now.size == record->stray.origin_size;
    question->back = found ? value - origin : value;
    question->size = found ? now.size : 0;
}
