/* runtime/object.c: asks each keeper of objects in turn who owns an address. */
#include "runtime/object.h"

#include "runtime/carve/poison.h"
#include "runtime/frames/frame.h"
#include "runtime/globals/unit.h"
#include "runtime/heap/heap.h"
#include "runtime/shadow/shadow.h"

Object object_from_label(const MsafeObject *known) {
    MsafeObjectKind kind = msafe_label_kind(known->label);
    Storage storage = kind <= MSAFE_ALLOCA ? STORAGE_STACK : STORAGE_GLOBAL;
    return (Object){.storage = kind == MSAFE_MEMBER ? STORAGE_MEMBER : storage,
                    .base = known->base,
                    .size = known->size,
                    .label = known->label};
}

Object object_outline(uintptr_t address) {
    ExtentState state = shadow_extent(address).state;
    if (in_heap(address) && state != EXTENT_UNKNOWN)
        return (Object){.storage = STORAGE_HEAP, .life = state == EXTENT_LIVE ? LIFE_LIVE : LIFE_FREED};
    return (Object){.storage = in_pool(address) && state == EXTENT_LIVE ? STORAGE_STACK : STORAGE_NONE};
}

Object object_describe(uintptr_t address) {
    if (in_heap(address)) return heap_describe(address);
    MsafeObject global;
    if (!in_pool(address) && unit_find_object(address, &global)) return object_from_label(&global);
    return frame_describe(address);
}

void object_loses_poison(uintptr_t base, size_t size) {
    if (program_poisons) poison_host_ends(base, size);
}
