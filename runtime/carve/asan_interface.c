/* runtime/carve/asan_interface.c: the calls with which programs describe their memory to ASan. The
 * definitions are weak, since programs bring stubs of their own for builds without it. */
#include "runtime/base/replaceable.h"
#include "runtime/carve/owners.h"
#include "runtime/carve/poison.h"
#include "runtime/start.h"

REPLACEABLE void __asan_poison_memory_region(const volatile void *begin, size_t size) {
    if (size) poison((uintptr_t)begin, range_end((uintptr_t)begin, size), CALLER());
}

REPLACEABLE void __asan_unpoison_memory_region(const volatile void *begin, size_t size) {
    unpoison((uintptr_t)begin, range_end((uintptr_t)begin, size), CALLER());
}

/* The first byte that is poisoned, retired, dead or past the end of the host in which the range starts; or
 * else `end`. */
static uintptr_t first_unusable(uintptr_t begin, uintptr_t end) {
    runtime_start();
    Extent host = shadow_extent(begin);
    if (host.state == EXTENT_DEAD || (host.state == EXTENT_LIVE && !extent_holds(host, begin, 1)))
        return begin;
    if (host.state == EXTENT_LIVE && end > host.base + host.size) end = host.base + host.size;
    Extent usable = program_poisons ? poison_usable_around(host, begin) : host;
    if (usable.state == EXTENT_DEAD) return begin;
    if (usable.state == EXTENT_LIVE && end > usable.base + usable.size) end = usable.base + usable.size;
    Stretch stretch;
    FOR_STRETCHES (stretch, at, begin, end) {
        const Piece *object = piece_object(stretch.owner);
        if (object && object->state != PIECE_LIVE) return at;
    }
    return end;
}

REPLACEABLE void *__asan_region_is_poisoned(void *begin, size_t size) {
    if (!size) return NULL;
    uintptr_t end = range_end((uintptr_t)begin, size);
    uintptr_t found = first_unusable((uintptr_t)begin, end);
    return found == end ? NULL : (void *)found;
}

REPLACEABLE int __asan_address_is_poisoned(const volatile void *address) {
    return first_unusable((uintptr_t)address, (uintptr_t)address + 1) == (uintptr_t)address;
}

/* ---- Containers: the bytes from the middle to the end are poisoned ---- */

REPLACEABLE void __sanitizer_annotate_contiguous_container(const void *begin, const void *end,
                                                           const void *old_middle, const void *middle) {
    if (middle < old_middle) poison((uintptr_t)middle, (uintptr_t)old_middle, CALLER());
    if (middle > old_middle)
        unpoison((uintptr_t)(middle == end ? begin : old_middle), (uintptr_t)middle, CALLER());
}

/* Rounding may leave the last few bytes usable, so only those before the middle are judged. */
REPLACEABLE const void *
__sanitizer_contiguous_container_find_bad_address(const void *begin, const void *middle, const void *end) {
    (void)end;
    return __asan_region_is_poisoned((void *)begin, (uintptr_t)middle - (uintptr_t)begin);
}

REPLACEABLE int __sanitizer_verify_contiguous_container(const void *begin, const void *middle,
                                                        const void *end) {
    return !__sanitizer_contiguous_container_find_bad_address(begin, middle, end);
}
