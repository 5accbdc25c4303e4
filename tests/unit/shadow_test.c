/* Marking, filling, killing and forgetting a span reach each of its granules and no other, at every alignment
 * of the vector stores; and the inline test passes exactly the bytes of a window. */
// sources: runtime/base/processor.c runtime/shadow/overlay.c runtime/shadow/shadow.c runtime/shadow/spare.c
#include "runtime/shadow/shadow.h"

#include "runtime/base/system.h"
#include "runtime/report/report.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

int system_try_map_at(uintptr_t address, size_t size) {
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
    return mmap((void *)address, size, PROT_READ | PROT_WRITE, flags, -1, 0) == MAP_FAILED ? errno : 0;
}

const char *system_limit_or(const char *advice) {
    return advice;
}

void runtime_fail(const char *format, ...) {
    (void)format;
    abort();
}

static Extent local;

Extent heap_extent(uintptr_t address) {
    (void)address;
    abort();
}

Extent frame_local_around(uintptr_t address) {
    return address - local.base < msafe_span(local.size) ? (Extent){EXTENT_LIVE, local.base, local.size}
                                                         : (Extent){EXTENT_UNKNOWN, 0, 0};
}

static bool passes(uintptr_t root, uintptr_t address) {
    MsafeEntry entry = *shadow_entry(root);
    return (uint32_t)(address + entry) >= entry >> 32;
}

static void assert_all(uintptr_t begin, uintptr_t end, ExtentState state) {
    for (uintptr_t at = begin; at < end; at += MSAFE_GRANULE) {
        Extent extent = shadow_extent(at);
        assert(extent.state == state);
        assert(state != EXTENT_LIVE || (extent.base == local.base && extent.size == local.size));
        assert(state == EXTENT_LIVE || *shadow_entry(at) == (state == EXTENT_DEAD ? MSAFE_DEAD_ENTRY : 0));
    }
}

static void assert_exact(uintptr_t root) {
    uintptr_t end = local.base + local.size;
    assert(!passes(root, local.base - 1) && !passes(root, end));
    assert(!local.size || (passes(root, local.base) && passes(root, end - 1)));
}

static bool keeps_nothing(uintptr_t granule) {
    (void)granule;
    return false;
}

static void check_span(uintptr_t base, size_t size, ExtentState rest) {
    uintptr_t end = base + msafe_span(size);
    local = (Extent){EXTENT_LIVE, base, size};
    shadow_mark(base, size);
    assert_all(base, end, EXTENT_LIVE);
    assert_exact(base);

    shadow_withhold(local, (Range){base, end}, true, keeps_nothing);
    for (uintptr_t at = base; at < end; at += MSAFE_GRANULE) assert(entry_is_tag(*shadow_entry(at)));
    assert_all(base, end, EXTENT_LIVE);

    for (uintptr_t at = base; at < end; at += MSAFE_GRANULE) {
        shadow_fill(at, local, local);
        assert_exact(at);
    }
    shadow_put(base, msafe_window_entry(base + PAGE_BYTES, 100));
    assert_all(base, end, EXTENT_LIVE);

    shadow_kill(base, size);
    assert_all(base, end, EXTENT_DEAD);
    shadow_forget(base, size);
    assert_all(base - MSAFE_GRANULE, end + MSAFE_GRANULE, rest);
}

static void check_spans(uintptr_t first, ExtentState rest) {
    for (uintptr_t base = first; base <= first + 128; base += MSAFE_GRANULE)
        for (size_t size = 0; size < 3000000; size += size < 2048 ? 7 : size / 2)
            check_span(base, size, rest);
}

/* Marking and killing a huge local writes its head, and the chunks that were filled, and nothing else. */
static void check_cost(uintptr_t base) {
    local = (Extent){EXTENT_LIVE, base, 1UL << 30};
    shadow_rest(base, base + 2 * local.size);
    shadow_mark(base, local.size);
    shadow_fill(base + local.size / 2, local, local);
    size_t windows = 0;
    for (uintptr_t at = base; at < base + local.size; at += SHADOW_HEAD_SPAN)
        windows += !entry_is_tag(*shadow_entry(at));
    assert(windows == 1 + SHADOW_CHUNK_SPAN / SHADOW_HEAD_SPAN);
    shadow_kill(base, local.size);
    assert_all(base + local.size / 2, base + local.size / 2 + SHADOW_CHUNK_SPAN, EXTENT_DEAD);
}

int main(void) {
    const uintptr_t line = 1UL << 32; /* where the low halves of addresses wrap */
    shadow_reserve();
    shadow_rest(MSAFE_POOL_BASE, MSAFE_POOL_BASE + (8UL << 20));
    check_spans(MSAFE_POOL_BASE + PAGE_BYTES - 64, EXTENT_DEAD);
    check_spans(MSAFE_POOL_END + line - PAGE_BYTES, EXTENT_UNKNOWN);
    check_cost(MSAFE_POOL_BASE + line);
    return 0;
}
