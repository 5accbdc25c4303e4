/* runtime/heap/area.c: maps the heap's address range and gives its pages back. */
#include "runtime/heap/area.h"

#include "runtime/base/system.h"

#include <sys/mman.h>

#define ALWAYS_COMMITTED (64UL << 20)

atomic_size_t area_top;

static void prefer_huge_pages(uintptr_t begin, uintptr_t end) {
    begin = align_down(begin, PAGE_BYTES);
    SYSTEM_CALL(SYS_madvise, begin, end - begin, MADV_HUGEPAGE);
}

uintptr_t area_grow(size_t size, AreaUse use) {
    size = align_up(size, SHADOW_PAGE_SPAN);
    size_t top = area_used();
    size_t offset;
    do {
        offset = top ? top : AREA_GAP;
        if (size > AREA_BYTES - offset) return 0;
    } while (!atomic_compare_exchange_weak(&area_top, &top, offset + size));

    uintptr_t base = MSAFE_HEAP_BASE + offset;
    if (system_map_at(base, size) != 0) {
        size_t claimed = offset + size;
        atomic_compare_exchange_strong(&area_top, &claimed, top);
        return 0;
    }
    if (use == AREA_SPARSE) shadow_rest_lazily(base, base + size);
    if (use == AREA_DENSE) {
        prefer_huge_pages(base, base + size);
        prefer_huge_pages((uintptr_t)shadow_entry(base), (uintptr_t)shadow_entry(base + size));
    }
    return base;
}

bool area_may_commit(size_t size) {
    if (size < ALWAYS_COMMITTED) return true;
    if (size >= AREA_BYTES) return false;
    long trial = SYSTEM_CALL(SYS_mmap, 0, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial < 0) return false;
    system_unmap((void *)trial, size);
    return true;
}

bool area_discard(uintptr_t base, size_t size) {
    return SYSTEM_CALL(SYS_madvise, base, size, MADV_DONTNEED) == 0;
}

size_t area_resident(uintptr_t base, size_t size) {
    unsigned char pages[1024] = {0};
    size_t resident = 0;
    for (size_t done = 0, part; done < size; done += part) {
        part = size - done < sizeof pages * PAGE_BYTES ? size - done : sizeof pages * PAGE_BYTES;
        if (SYSTEM_CALL(SYS_mincore, base + done, part, pages) < 0) return size;
        for (size_t page = 0; page < part / PAGE_BYTES; page++) resident += pages[page] & 1;
    }
    return resident * PAGE_BYTES;
}

void area_unprotect(uintptr_t base, size_t size) {
    SYSTEM_CALL(SYS_mprotect, base, size, PROT_READ | PROT_WRITE);
}

bool area_move(uintptr_t to, size_t to_size, uintptr_t from, size_t from_size) {
    bool moved = SYSTEM_CALL(SYS_mremap, from, from_size, to_size, MREMAP_MAYMOVE | MREMAP_FIXED, to) >= 0;
    /* Success unmaps the source, and failure may already have unmapped the destination. */
    if (moved)
        system_map_at(from, from_size);
    else
        system_map_at(to, to_size);
    return moved;
}

void *area_map_table(size_t size) {
    void *table = system_map(size);
    SYSTEM_CALL(SYS_madvise, table, size, MADV_DONTDUMP);
    SYSTEM_CALL(SYS_madvise, table, size, MADV_NOHUGEPAGE);
    return table;
}
