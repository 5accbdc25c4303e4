/* runtime/shadow/shadow.c: maps the shadow, and marks objects in it.
 * Invariant: marking costs memory only at an object's two ends, however large it is. */
#include "runtime/shadow/shadow.h"

#include "runtime/base/message.h"
#include "runtime/base/processor.h"
#include "runtime/base/system.h"

#include <errno.h>
#include <sys/mman.h>

#define TABLES_SIZE (MSAFE_TABLES_END - MSAFE_TABLES_BEGIN)
#define SHADOW_SCALE (MSAFE_GRANULE / sizeof(MsafeEntry))

_Static_assert(MSAFE_SHADOW_BASE + (ADDRESS_MASK + 1) / SHADOW_SCALE <= MSAFE_CHUNKS_BASE, "entries fit");
_Static_assert(MSAFE_CHUNKS_BASE + ((ADDRESS_MASK + 1) >> MSAFE_CHUNK_SHIFT) * sizeof(MsafeChunk) <=
                   MSAFE_TABLES_END,
               "chunks fit");

/* Eight entries, where the processor has AVX2. */
typedef uint16_t EntryOctet __attribute__((vector_size(32), aligned(4), may_alias));
enum { OCTET = sizeof(EntryOctet) / sizeof(MsafeEntry), SHORT_FILL = 4 * QUAD };

static const char *obstacle(int error) {
    if (error == EEXIST)
        return "something else is mapped there; run without `setarch -L` and without another sanitizer";
    return system_limit_or(
        "the kernel refused; run on x86-64 Linux with a 47-bit address space, outside an emulator");
}

void shadow_reserve(void) {
    static bool reserved;
    if (reserved) return;
    reserved = true;
    processor_examine();
    int error = system_try_map_at(MSAFE_TABLES_BEGIN, TABLES_SIZE);
    if (error)
        runtime_fail("cannot reserve %zu TB of address space at %p for shadow memory: %s",
                     (size_t)(TABLES_SIZE >> 40), (void *)MSAFE_TABLES_BEGIN, obstacle(error));
    SYSTEM_CALL(SYS_madvise, MSAFE_TABLES_BEGIN, TABLES_SIZE, MADV_DONTDUMP);
    SYSTEM_CALL(SYS_madvise, MSAFE_TABLES_BEGIN, TABLES_SIZE, MADV_NOHUGEPAGE);
    /* A null pointer must get no bounds, or a large offset would lead it to mapped memory unnoticed. */
    shadow_kill(0, PAGE_BYTES - 1);
}

/* As fill does. No store but the first and the last crosses a cache line. */
static NEEDS_AVX2 void fill_wide(MsafeEntry *entry, size_t count, MsafeEntry first, uint16_t step) {
    const EntryOctet ends = {1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0};
    const EntryOctet indices = {0, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 0};
    EntryOctet steps = ends * step;
    EntryOctet octet = ends * first.end + (ends ^ 1) * (uint16_t)first.link + indices * step;
    MsafeEntry *last = entry + count - OCTET;
    *(EntryOctet *)entry = octet;
    *(EntryOctet *)last = octet + steps * (uint16_t)(count - OCTET);
    MsafeEntry *at = (MsafeEntry *)align_up((uintptr_t)entry, sizeof octet);
    octet += steps * (uint16_t)(at - entry);
    for (; at < last; at += OCTET, octet += steps * OCTET) *(EntryOctet *)at = octet;
}

/* Writes `count` entries, whose end fields start at first's and grow by `step`. */
static inline __attribute__((always_inline)) void fill(MsafeEntry *entry, size_t count, MsafeEntry first,
                                                       uint16_t step) {
    if (count < QUAD) {
        for (; count; count--, first.end += step) *entry++ = first;
        return;
    }
    if (count > SHORT_FILL && processor_has_avx2) {
        fill_wide(entry, count, first, step);
        return;
    }
    typedef uint32_t Words __attribute__((vector_size(sizeof(EntryQuad))));
    EntryQuad steps = (EntryQuad)((Words){0} + step);
    EntryQuad quad = (EntryQuad)((Words){0} + entry_bits(first)) + steps * (EntryQuad)(Words){0, 1, 2, 3};
    /* Four stores, which may overlap, cover up to four quads with no branch on how many there are. */
    for (; count > SHORT_FILL; count -= QUAD, entry += QUAD, quad += steps * QUAD) *(EntryQuad *)entry = quad;
    size_t last = count - QUAD;
    size_t second = last < QUAD ? last : QUAD;
    const size_t starts[] = {0, second, last - second, last};
#pragma GCC unroll 4
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        *(EntryQuad *)(entry + starts[i]) = quad + steps * (uint16_t)starts[i];
}

static inline void fill_same(uintptr_t begin, uintptr_t end, MsafeEntry entry) {
    fill(shadow_entry(begin), (end - begin) / MSAFE_GRANULE, entry, 0);
}

static inline void fill_dead(uintptr_t begin, uintptr_t end) {
    fill(shadow_entry(begin), (end - begin) / MSAFE_GRANULE, dead_entry(begin), MSAFE_GRANULE);
}

enum { PAGE_ENTRIES = PAGE_BYTES / sizeof(MsafeEntry) };

static NEEDS_AVX2 bool is_zero_page_wide(const MsafeEntry *page) {
    const EntryOctet *octets = (const EntryOctet *)page;
    union {
        EntryOctet whole;
        unsigned __int128 halves[2];
    } seen = {{0}};
    for (size_t at = 0; at < PAGE_ENTRIES / OCTET; at += 4)
        seen.whole |= (octets[at] | octets[at + 1]) | (octets[at + 2] | octets[at + 3]);
    return !(seen.halves[0] | seen.halves[1]);
}

static bool is_zero_page(const MsafeEntry *page) {
    if (page->link) return false;
    if (processor_has_avx2) return is_zero_page_wide(page);
    EntryQuad seen = {0};
    for (size_t at = 0; at < PAGE_ENTRIES; at += QUAD) seen |= *(const EntryQuad *)(page + at);
    return !(unsigned __int128)seen;
}

/* Zeroes entries without paying for pages that are zero already. */
static void clear(uintptr_t begin, uintptr_t end) {
    const size_t per_page = PAGE_BYTES * SHADOW_SCALE;
    const MsafeEntry zero = {0, 0};
    uintptr_t first = align_up(begin, per_page);
    uintptr_t last = align_down(end, per_page);
    if (first >= last) {
        fill_same(begin, end, zero);
        return;
    }
    fill_same(begin, first, zero);
    fill_same(last, end, zero);
    if (end - begin < SHADOW_HUGE_SPAN) {
        for (uintptr_t page = first; page < last; page += per_page)
            if (!is_zero_page(shadow_entry(page))) fill_same(page, page + per_page, zero);
        return;
    }
    MsafeEntry *pages = shadow_entry(first);
    size_t size = (last - first) / SHADOW_SCALE;
    if (SYSTEM_CALL(SYS_mmap, pages, size, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1) < 0)
        runtime_fail("cannot renew shadow memory: %s", system_limit_or("raise `sysctl vm.max_map_count`"));
    SYSTEM_CALL(SYS_madvise, pages, size, MADV_DONTDUMP);
    SYSTEM_CALL(SYS_madvise, pages, size, MADV_NOHUGEPAGE);
}

static void set_chunks(uintptr_t base, size_t span, MsafeChunk value) {
    if (span < MSAFE_LARGE_SPAN) return;
    MsafeChunk *end = shadow_chunk(base + span);
    for (MsafeChunk *chunk = shadow_chunk(align_up(base, MSAFE_CHUNK)); chunk < end; chunk++) *chunk = value;
}

static __attribute__((noinline)) void mark_large(uintptr_t base, size_t size, size_t span) {
    uintptr_t first_chunk = align_up(base, MSAFE_CHUNK);
    uintptr_t last_chunk = align_down(base + span, MSAFE_CHUNK);
    uintptr_t near_end = align_down(base + size - MSAFE_NEAR_LIMIT, MSAFE_GRANULE);
    if (near_end > last_chunk) near_end = last_chunk;
    uint16_t end = (uint16_t)(base + size + MSAFE_END_BIAS);

    set_chunks(base, span, (MsafeChunk){base, ~size});
    fill_same(base, first_chunk, (MsafeEntry){(uint16_t)(first_chunk + MSAFE_CHUNK), 1});
    clear(first_chunk, near_end);
    fill_same(near_end, last_chunk, (MsafeEntry){end, 0});
    fill_same(last_chunk, base + span, (MsafeEntry){end, -1});
}

void shadow_mark(uintptr_t base, size_t size) {
    size_t span = msafe_span(size);
    if (span < MSAFE_LARGE_SPAN)
        fill_same(base, base + span, small_entry(base, size));
    else
        mark_large(base, size, span);
}

/* Dead entries repeat every 64 KB of addresses, so one shared window of them can stand for any number. */
#define DEAD_WINDOW_SPAN (4UL << 20)
#define DEAD_WINDOW_BYTES (DEAD_WINDOW_SPAN / SHADOW_SCALE)
#define MAX_DEAD_WINDOWS 4096 /* for one span: each counts against vm.max_map_count */

static MsafeEntry *dead_window(void) {
    static MsafeEntry *shared;
    MsafeEntry *window = __atomic_load_n(&shared, __ATOMIC_ACQUIRE);
    if (window) return window;
    long memory =
        SYSTEM_CALL(SYS_mmap, 0, DEAD_WINDOW_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1);
    if (memory < 0) return NULL;
    window = (MsafeEntry *)memory;
    fill(window, DEAD_WINDOW_SPAN / MSAFE_GRANULE, dead_entry(0), MSAFE_GRANULE);
    SYSTEM_CALL(SYS_madvise, window, DEAD_WINDOW_BYTES, MADV_DONTDUMP);
    __atomic_store_n(&shared, window, __ATOMIC_RELEASE);
    return window;
}

/* Where no window can be had the inside stays unknown, which loses a detection and nothing else. */
static void kill_huge(uintptr_t begin, uintptr_t end) {
    uintptr_t first = align_up(begin, DEAD_WINDOW_SPAN);
    uintptr_t last = align_down(end, DEAD_WINDOW_SPAN);
    fill_dead(begin, first);
    clear(first, last);
    fill_dead(last, end);
    MsafeEntry *window = dead_window();
    for (int count = 0; window && first < last && count < MAX_DEAD_WINDOWS;
         count++, first += DEAD_WINDOW_SPAN)
        if (SYSTEM_CALL(SYS_mremap, window, 0, DEAD_WINDOW_BYTES, MREMAP_MAYMOVE | MREMAP_FIXED,
                        shadow_entry(first)) < 0)
            break;
}

static __attribute__((noinline)) void kill_large(uintptr_t base, size_t span) {
    if (span < SHADOW_HUGE_SPAN)
        fill_dead(base, base + span);
    else
        kill_huge(base, base + span);
    set_chunks(base, span, (MsafeChunk){0, 0});
}

void shadow_kill(uintptr_t base, size_t size) {
    size_t span = msafe_span(size);
    if (span < MSAFE_LARGE_SPAN)
        fill_dead(base, base + span);
    else
        kill_large(base, span);
}

void shadow_forget(uintptr_t base, size_t size) {
    size_t span = msafe_span(size);
    clear(base, base + span);
    set_chunks(base, span, (MsafeChunk){0, 0});
}

/* Only the chunks and the entries near the end depend on the size, so the end is marked as if it were a
 * large object by itself, and then the chunks are given back to the whole. */
void shadow_grow(uintptr_t base, size_t old_size, size_t size) {
    uintptr_t tail = align_down(base + old_size - MSAFE_LARGE_SPAN, MSAFE_CHUNK);
    size_t kept = tail > base ? tail - base : 0;
    shadow_forget(base + kept, old_size - kept);
    shadow_mark(base + kept, size - kept);
    if (kept) set_chunks(base, msafe_span(size), (MsafeChunk){base, ~size});
}
