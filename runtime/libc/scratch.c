/* runtime/libc/scratch.c: a few mappings that calls borrow in turn, and the paint that shows what was
 * written. */
#include "runtime/libc/scratch.h"

#include "runtime/base/system.h"
#include "runtime/libc/text.h"

#include <stdatomic.h>

#define SPARE_COUNT 8
#define KEPT_BYTES (1UL << 20) /* a mapping that has taken more is not worth its memory */

#define PAINT 0xfd /* in no UTF-8 text, and the top byte of no wide character */
#define PAINT_WORD (UINT64_MAX / UINT8_MAX * PAINT)
#define PAINT_MARGIN 32 /* beyond the room; output that leaves half of it alone has ended */
#define FENCE 0xfe      /* follows the paint, so that a long run of the same byte shows too */

static _Atomic(char *) spares[SPARE_COUNT];

char *scratch_take(void) {
    for (size_t i = 0; i < SPARE_COUNT; i++) {
        char *spare = atomic_exchange(&spares[i], NULL);
        if (spare) return spare;
    }
    return system_map(SCRATCH_BYTES);
}

void scratch_return(char *scratch, size_t used) {
    for (size_t i = 0; i < SPARE_COUNT && used <= KEPT_BYTES; i++) {
        char *empty = NULL;
        if (atomic_compare_exchange_strong(&spares[i], &empty, scratch)) return;
    }
    system_unmap(scratch, SCRATCH_BYTES);
}

static size_t painted_size(size_t room) {
    return align_up(smaller(room, PAGE_BYTES), sizeof(uint64_t)) + PAINT_MARGIN;
}

void scratch_paint(char *scratch, size_t room) {
    memset(scratch, PAINT, painted_size(room));
    scratch[painted_size(room)] = (char)FENCE;
}

static size_t start_of_trailing_paint(const char *scratch, size_t end) {
    for (uint64_t word; end; end -= sizeof word) {
        memcpy(&word, scratch + end - sizeof word, sizeof word);
        if (word != PAINT_WORD) break;
    }
    while (end && (unsigned char)scratch[end - 1] == PAINT) end--;
    return end;
}

size_t scratch_written(const char *scratch, size_t room, size_t limit, size_t unit) {
    size_t painted = painted_size(room);
    bool fence_stands = (unsigned char)scratch[painted] == FENCE;
    size_t size = fence_stands ? align_up(start_of_trailing_paint(scratch, painted), unit) : painted;
    if (size >= limit) return limit;
    if (size <= painted - PAINT_MARGIN / 2) return size;
    size_t last = size - unit;
    return smaller(size + index_of(scratch + last, 0, (limit - last) / unit, unit) * unit, limit);
}

void scratch_deliver(const Call *call, Buffer to, const char *scratch, size_t size) {
    if (!size) return;
    require(call, to, size, MSAFE_WRITE);
    memcpy(to.start, scratch, size);
}
