/* Marking, killing and forgetting a span reach each of its granules and no other, at every alignment of the
 * vector stores. */
// sources: runtime/base/processor.c runtime/shadow/shadow.c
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

static ExtentState state_at(uintptr_t address) {
    return entry_extent(*shadow_entry(address), address).state;
}

static void check_span(uintptr_t base, size_t size) {
    uintptr_t end = base + msafe_span(size);
    shadow_mark(base, size);
    for (uintptr_t at = base; at < end; at += MSAFE_GRANULE) {
        Extent extent = entry_extent(*shadow_entry(at), at);
        assert(extent.state == EXTENT_LIVE && extent.base == base && extent.size == size);
    }
    shadow_kill(base, size);
    for (uintptr_t at = base; at < end; at += MSAFE_GRANULE)
        assert(state_at(at) == EXTENT_DEAD && shadow_entry(at)->end == dead_entry(at).end);
    assert(state_at(base - MSAFE_GRANULE) == EXTENT_UNKNOWN && state_at(end) == EXTENT_UNKNOWN);
    shadow_forget(base, size);
    for (uintptr_t at = base; at < end; at += MSAFE_GRANULE) assert(state_at(at) == EXTENT_UNKNOWN);
}

/* Forgetting skips the pages that it finds zero. */
static void check_lone_entries(uintptr_t base) {
    for (uintptr_t at = base; at < base + MSAFE_LARGE_SPAN; at += MSAFE_GRANULE) {
        shadow_kill(at, 0);
        shadow_forget(base, MSAFE_LARGE_SPAN);
        assert(state_at(at) == EXTENT_UNKNOWN);
    }
}

int main(void) {
    shadow_reserve();
    for (uintptr_t base = MSAFE_POOL_BASE; base <= MSAFE_POOL_BASE + 128; base += MSAFE_GRANULE)
        for (size_t size = 0; size < 200000; size += size < 2048 ? 7 : size / 8) check_span(base, size);
    check_lone_entries(MSAFE_POOL_BASE);
    return 0;
}
