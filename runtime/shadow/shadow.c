/* runtime/shadow/shadow.c: maps the shadow, and marks and kills objects in it.
 * Invariant: a chunk of managed memory that is untouched has only dead entries, apart from objects' heads. */
#include "runtime/shadow/shadow.h"

#include "runtime/base/message.h"
#include "runtime/base/processor.h"
#include "runtime/base/system.h"

#include <asm/prctl.h>
#include <errno.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define TABLES_SIZE (MSAFE_TABLES_END - MSAFE_TABLES_BEGIN)
#define MAPPED_SPAN (1UL << 20) /* from here on, mapping entries is cheaper than writing them */

_Static_assert(SPARE_FOR(ADDRESS_MASK + 1 + MSAFE_LOOKUP_MARGIN) <= MSAFE_TABLES_END, "the entries fit");
_Static_assert(ADDRESS_MASK / SHADOW_CHUNK_SPAN < SPARE_TABLE_BYTES, "the chunks' states fit");

/* Set once dead entries had to be written that a discard would turn to zeros. */
static bool rest_is_written;

static const char *obstacle(int error) {
    if (error == EEXIST)
        return "something else is mapped there; run without `setarch -L` and without another sanitizer";
    return system_limit_or(
        "the kernel refused; run on x86-64 Linux with a 47-bit address space, outside an emulator");
}

static void advise(void *entries, size_t size) {
    SYSTEM_CALL(SYS_madvise, entries, size, MADV_DONTDUMP);
    SYSTEM_CALL(SYS_madvise, entries, size, MADV_NOHUGEPAGE);
}

static uintptr_t segment_base(void) {
    uintptr_t base = 0;
    SYSTEM_CALL(SYS_arch_prctl, ARCH_GET_GS, &base);
    return base;
}

bool shadow_set_segment(void) {
    return !segment_base() && !SYSTEM_CALL(SYS_arch_prctl, ARCH_SET_GS, MSAFE_SHADOW_BASE);
}

bool shadow_segment_is_taken(void) {
    uintptr_t base = segment_base();
    return base && base != MSAFE_SHADOW_BASE;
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
    advise((void *)MSAFE_TABLES_BEGIN, TABLES_SIZE);
    shadow_set_segment();
    /* A null pointer must get no bounds, or a large offset would lead it to mapped memory unnoticed. */
    shadow_kill(0, PAGE_BYTES - 1);
}

static inline void fill(uintptr_t begin, uintptr_t end, MsafeEntry entry) {
    typedef MsafeEntry Quad __attribute__((vector_size(4 * sizeof(MsafeEntry)), aligned(8), may_alias));
    MsafeEntry *at = shadow_entry(begin);
    size_t count = (end - begin) / MSAFE_GRANULE;
    if (count <= 4) {
        if (count) fill_few(at, count - 1, entry);
        return;
    }
    Quad quad = (Quad){0} + entry;
    for (size_t done = 0; done + 4 < count; done += 4) *(Quad *)(at + done) = quad;
    *(Quad *)(at + (count - 4)) = quad;
}

/* A file that holds the same entry throughout; or minus the error number. */
static long create_file_of(MsafeEntry entry, uintptr_t scratch, size_t size) {
    struct rlimit limit = {0};
    SYSTEM_CALL(SYS_getrlimit, RLIMIT_FSIZE, &limit);
    if (limit.rlim_cur < size) return -EFBIG; /* the write would raise a signal */
    long file = SYSTEM_CALL(SYS_memfd_create, "msafe-shadow", MFD_CLOEXEC);
    if (file < 0) return file;
    fill(scratch, scratch + SHADOW_PAGE_SPAN, entry);
    for (size_t written = 0; written < size; written += PAGE_BYTES)
        if (SYSTEM_CALL(SYS_write, file, shadow_entry(scratch), PAGE_BYTES) != PAGE_BYTES) {
            SYSTEM_CALL(SYS_close, file);
            return -ENOSPC;
        }
    return file;
}

/* Maps one file over and over, to be copied on write. Its size is the square root that balances the cost of
 * writing it against that of the mappings. Takes whole pages of entries, and returns how far it got. */
static uintptr_t map_entries(uintptr_t begin, uintptr_t end, MsafeEntry entry) {
    size_t step = end - begin;
    long file = -1;
    if (entry) {
        for (step = SHADOW_PAGE_SPAN; step / SHADOW_PAGE_SPAN * (step / SHADOW_SCALE) < end - begin;)
            step *= 2;
        file = create_file_of(entry, begin, step / SHADOW_SCALE);
        if (file < 0) return begin;
    }
    int flags = MAP_PRIVATE | MAP_NORESERVE | MAP_FIXED | (entry ? 0 : MAP_ANONYMOUS);
    uintptr_t at = begin;
    for (size_t span; at < end; at += span) {
        span = end - at < step ? end - at : step;
        if (SYSTEM_CALL(SYS_mmap, shadow_entry(at), span / SHADOW_SCALE, PROT_READ | PROT_WRITE, flags,
                        file) < 0)
            break;
    }
    if (entry) SYSTEM_CALL(SYS_close, file);
    advise(shadow_entry(begin), (at - begin) / SHADOW_SCALE);
    return at;
}

/* Returns whether it mapped every entry. */
static __attribute__((noinline)) bool spread(uintptr_t begin, uintptr_t end, MsafeEntry entry) {
    uintptr_t first = align_up(begin, SHADOW_PAGE_SPAN);
    uintptr_t last = align_down(end, SHADOW_PAGE_SPAN);
    uintptr_t mapped = map_entries(first, last, entry);
    fill(begin, first, entry);
    fill(mapped, end, entry);
    return first == begin && mapped == end;
}

static inline void fill_all(uintptr_t begin, uintptr_t end, MsafeEntry entry) {
    if (end - begin < MAPPED_SPAN)
        fill(begin, end, entry);
    else
        spread(begin, end, entry);
}

/* A chunk that the range shares keeps its state, for its other objects. */
static __attribute__((noinline)) void reset_chunks(uintptr_t begin, uintptr_t end, MsafeEntry entry) {
    const unsigned touched = CHUNK_FILLED | CHUNK_WITHHELD;
    for (uintptr_t chunk = align_down(begin, SHADOW_CHUNK_SPAN);
         (chunk = next_chunk_with(touched, chunk, end)) < end; chunk += SHADOW_CHUNK_SPAN) {
        uintptr_t from = chunk < begin ? begin : chunk;
        uintptr_t to = chunk + SHADOW_CHUNK_SPAN < end ? chunk + SHADOW_CHUNK_SPAN : end;
        if (to - from == SHADOW_CHUNK_SPAN) *chunk_state(chunk) = CHUNK_UNTOUCHED;
        fill(from, to, entry);
    }
}

void shadow_mark(uintptr_t base, size_t size) {
    size_t span = msafe_span(size);
    MsafeEntry entry = entry_around((Extent){EXTENT_LIVE, base, size}, base);
    if (span <= SHADOW_HEAD_SPAN || is_managed(base))
        fill(base, base + (span < SHADOW_HEAD_SPAN ? span : SHADOW_HEAD_SPAN), entry);
    else if (size < MSAFE_LARGEST_WINDOW)
        fill_all(base, base + span, entry);
}

void shadow_kill(uintptr_t base, size_t size) {
    size_t span = msafe_span(size);
    if (span <= SHADOW_HEAD_SPAN) {
        fill(base, base + span, MSAFE_DEAD_ENTRY);
    } else if (is_managed(base)) {
        fill(base, base + SHADOW_HEAD_SPAN, MSAFE_DEAD_ENTRY);
        reset_chunks(base + SHADOW_HEAD_SPAN, base + span, MSAFE_DEAD_ENTRY);
    } else if (size < MSAFE_LARGEST_WINDOW) {
        reset_chunks(base, base + span, MSAFE_DEAD_ENTRY);
        fill_all(base, base + span, MSAFE_DEAD_ENTRY);
    }
}

void shadow_forget(uintptr_t base, size_t size) {
    if (is_managed(base)) {
        shadow_kill(base, size);
        return;
    }
    if (size >= SHADOW_CHUNK_SPAN) reset_chunks(base, base + msafe_span(size), 0);
    fill_all(base, base + msafe_span(size), 0);
}

void shadow_rest(uintptr_t begin, uintptr_t end) {
    fill_all(begin, end, MSAFE_DEAD_ENTRY);
}

void shadow_rest_lazily(uintptr_t begin, uintptr_t end) {
    if (!spread(begin, end, MSAFE_DEAD_ENTRY)) rest_is_written = true;
}

void shadow_discard(uintptr_t begin, uintptr_t end) {
    begin = align_up(begin, SHADOW_PAGE_SPAN);
    end = align_down(end, SHADOW_PAGE_SPAN);
    if (begin < end && !rest_is_written)
        SYSTEM_CALL(SYS_madvise, shadow_entry(begin), (end - begin) / SHADOW_SCALE, MADV_DONTNEED);
}
