/* runtime/heap/scan.c: the conservative scan of a range of memory. */
#include "runtime/heap/scan.h"

#include "runtime/base/processor.h"
#include "runtime/base/system.h"
#include "runtime/heap/area.h"
#include "runtime/heap/peek.h"
#include "runtime/report/signals.h"

#include <errno.h>
#include <immintrin.h>

#define LINE_WORDS 8
#define VECTOR_WORDS 4
#define PREFETCH_DISTANCE (PAGE_BYTES / 2)
#define UNTAGGED ((1ULL << 48) - 1) /* the bits of a pointer in which programs keep no tag */
#define FIRST_BYTES 0x0101          /* of the two words in a vector, as a mask */
#define AREA_BYTE 5                 /* all heap addresses agree in this byte */
#define LONG_RANGE (64UL << 10)
#define PAGE_SWAPPED (1ULL << 62) /* in an entry of the pagemap */

_Static_assert(AREA_BYTES == 1ULL << 8 * AREA_BYTE && MSAFE_HEAP_BASE % AREA_BYTES == 0,
               "one byte tells a heap address");

typedef uintptr_t __attribute__((may_alias)) Word;

void scan_flush(Scan *scan) {
    size_t count = scan->count;
    scan->count = 0;
    scan->cost += count * sizeof(Word);
    scan->found(scan->offsets, count);
}

static bool line_may_point(const Word *line) {
    __m128i wanted = _mm_set1_epi8((char)(MSAFE_HEAP_BASE >> 8 * AREA_BYTE));
    __m128i equal = _mm_setzero_si128();
    for (size_t i = 0; i < LINE_WORDS; i += 2)
        equal = _mm_or_si128(equal, _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(line + i)), wanted));
    return _mm_movemask_epi8(equal) & FIRST_BYTES << AREA_BYTE;
}

/* Takes at most a line. It has no branch on the words, whose mix of pointers and data is unpredictable. */
static inline void collect(Scan *scan, const Word *words, size_t length, size_t used) {
    size_t count = scan->count;
#pragma GCC unroll 8
    for (size_t i = 0; i < length; i++) {
        size_t offset = (words[i] ^ MSAFE_HEAP_BASE) & UNTAGGED;
        scan->offsets[count] = offset;
        count += offset < used;
    }
    scan->count = count;
    if (count > SCAN_BATCH - LINE_WORDS) scan_flush(scan);
}

/* For each mask of four words, the halves of those that it selects, in order. */
#define W(word) 2 * (word), 2 * (word) + 1
static const _Alignas(sizeof(__m256i)) uint32_t packings[1 << VECTOR_WORDS][2 * VECTOR_WORDS] = {
    {0},
    {W(0)},
    {W(1)},
    {W(0), W(1)},
    {W(2)},
    {W(0), W(2)},
    {W(1), W(2)},
    {W(0), W(1), W(2)},
    {W(3)},
    {W(0), W(3)},
    {W(1), W(3)},
    {W(0), W(1), W(3)},
    {W(2), W(3)},
    {W(0), W(2), W(3)},
    {W(1), W(2), W(3)},
    {W(0), W(1), W(2), W(3)}};
#undef W

NEEDS_AVX2 static inline __m256i load_offsets(const Word *words) {
    return (_mm256_loadu_si256((const __m256i *)words) ^ (long long)MSAFE_HEAP_BASE) & (long long)UNTAGGED;
}

/* Writes a whole vector to `finds`, starting with the chosen offsets, and returns how many those are. */
NEEDS_AVX2 static inline size_t pack(size_t *finds, __m256i offsets, __m256i chosen) {
    unsigned mask = _mm256_movemask_pd((__m256d)chosen);
    _mm256_storeu_si256((__m256i *)finds,
                        _mm256_permutevar8x32_epi32(offsets, *(const __m256i *)packings[mask]));
    return __builtin_popcount(mask);
}

/* Takes whole lines, and returns where they end. */
NEEDS_AVX2 static const Word *collect_lines(Scan *scan, const Word *words, const Word *limit, size_t used) {
    __m256i top = _mm256_set1_epi64x((long long)used);
    size_t count = scan->count;
    for (; limit - words >= LINE_WORDS; words += LINE_WORDS) {
        __builtin_prefetch((const char *)words + PREFETCH_DISTANCE);
        __m256i low = load_offsets(words), high = load_offsets(words + VECTOR_WORDS);
        __m256i low_chosen = _mm256_cmpgt_epi64(top, low), high_chosen = _mm256_cmpgt_epi64(top, high);
        if (!_mm256_movemask_epi8(low_chosen | high_chosen)) continue;
        count += pack(&scan->offsets[count], low, low_chosen);
        count += pack(&scan->offsets[count], high, high_chosen);
        if (count <= SCAN_BATCH - LINE_WORDS) continue;
        scan->count = count;
        scan_flush(scan);
        count = 0;
    }
    scan->count = count;
    return words;
}

void scan_range(Scan *scan, uintptr_t begin, uintptr_t end) {
    const Word *words = (const Word *)align_up(begin, sizeof(Word));
    const Word *limit = (const Word *)align_down(end, sizeof(Word));
    if (words >= limit) return;
    size_t used = area_used();
    scan->cost += end - begin;
    if (processor_has_avx2 && limit - words >= LINE_WORDS) words = collect_lines(scan, words, limit, used);
    for (; limit - words >= LINE_WORDS; words += LINE_WORDS) {
        __builtin_prefetch((const char *)words + PREFETCH_DISTANCE);
        if (line_may_point(words)) collect(scan, words, LINE_WORDS, used);
    }
    collect(scan, words, limit - words, used);
}

/* Scans, or with a buffer copies. Returns an address that faulted, or else `end`. */
static __attribute__((noinline)) uintptr_t read_until_fault(Scan *scan, void *buffer, uintptr_t begin,
                                                            uintptr_t end) {
    FaultRecovery recovery;
    if (__builtin_setjmp(recovery.resume)) {
        fault_recovery = NULL;
        scan->cost += 2 * SYSTEM_CALL_COST;
        return recovery.address - begin < end - begin ? recovery.address : begin;
    }
    fault_recovery = &recovery;
    scan->cost += SEEK_COST;
    if (buffer)
        copy_bytes(buffer, (const void *)begin, end - begin);
    else
        scan_range(scan, begin, end);
    fault_recovery = NULL;
    return end;
}

bool scan_peek(Scan *scan, void *buffer, uintptr_t address, size_t size) {
    if (scan->recovers)
        return address && read_until_fault(scan, buffer, address, address + size) == address + size;
    scan->cost += SYSTEM_CALL_COST;
    return peek(buffer, address, size);
}

/* A fault loses the finds that were in registers, so the pages before it are scanned again. */
static void scan_in_place(Scan *scan, uintptr_t begin, uintptr_t end) {
    while (begin < end) {
        uintptr_t fault = read_until_fault(scan, NULL, begin, end);
        if (fault == end) return;
        scan_in_place(scan, begin, align_down(fault, PAGE_BYTES));
        begin = align_up(fault + 1, PAGE_BYTES);
    }
}

static void scan_readable(Scan *scan, uintptr_t begin, uintptr_t end) {
    if (scan->recovers) scan_in_place(scan, begin, end);
    while (!scan->recovers && begin < end) {
        scan->cost += SYSTEM_CALL_COST;
        size_t wanted = end - begin < SCAN_COPY_BYTES ? end - begin : SCAN_COPY_BYTES;
        const void *view;
        size_t readable = peek_view(&view, scan->copy, begin, wanted);
        scan_range(scan, (uintptr_t)view, (uintptr_t)view + readable);
        begin += readable;
        if (readable < wanted) {
            begin = align_up(begin + 1, PAGE_BYTES);
            scan->cost += PAGE_BYTES;
        }
    }
}

/* Counts swapped pages as resident, and all pages if it cannot tell. */
static void add_swapped_pages(Scan *scan, uintptr_t first_page, size_t pages) {
    long size = (long)(pages * sizeof(uint64_t));
    bool known = SYSTEM_CALL(SYS_pread64, scan->page_map, scan->copy, size,
                             first_page / PAGE_BYTES * sizeof(uint64_t)) == size;
    for (size_t page = 0; page < pages; page++)
        scan->resident[page] |= !known || scan->copy[page] & PAGE_SWAPPED;
}

/* `resident` has a byte for each page of the range. */
static void scan_pages(Scan *scan, uintptr_t begin, uintptr_t end, const unsigned char *resident) {
    uintptr_t first_page = align_down(begin, PAGE_BYTES);
    size_t pages = (align_up(end, PAGE_BYTES) - first_page) / PAGE_BYTES;
    for (size_t page = 0; page < pages; page++) {
        uintptr_t from = first_page + page * PAGE_BYTES;
        while (page < pages && resident[page] & 1) page++;
        uintptr_t to = first_page + page * PAGE_BYTES;
        if (from < to) scan_readable(scan, from < begin ? begin : from, to < end ? to : end);
    }
}

/* Counts all pages as resident if it cannot tell. Returns whether they are all mapped. */
static bool find_resident(Scan *scan, uintptr_t first_page, size_t pages, unsigned char *resident) {
    long error = SYSTEM_CALL(SYS_mincore, first_page, pages * PAGE_BYTES, resident);
    for (size_t page = 0; error && page < pages; page++) resident[page] = 1;
    scan->cost += SYSTEM_CALL_COST + (error ? 0 : pages * sizeof(Word));
    return error != -ENOMEM;
}

/* Scans the resident pages of a range that fits the window. False if not all of it is mapped. */
static bool scan_resident(Scan *scan, uintptr_t begin, uintptr_t end) {
    uintptr_t first_page = align_down(begin, PAGE_BYTES);
    size_t pages = (align_up(end, PAGE_BYTES) - first_page) / PAGE_BYTES;
    if (!find_resident(scan, first_page, pages, scan->resident)) return false;
    if (scan->page_map) add_swapped_pages(scan, first_page, pages);
    scan_pages(scan, begin, end, scan->resident);
    return true;
}

void scan_large_block(Scan *scan, uintptr_t begin, uintptr_t end) {
    enum { PAGES = 512 };
    static struct Survey {
        size_t round;
        unsigned char resident[PAGES];
    } *surveys;
    const size_t span = PAGES * PAGE_BYTES;
    if (end - begin >= span) {
        scan_guarded(scan, begin, end);
        return;
    }
    if (!surveys) surveys = area_map_table(AREA_BYTES / span * sizeof *surveys);
    for (uintptr_t first = align_down(begin, span); begin < end; begin = first += span) {
        struct Survey *survey = &surveys[(first - MSAFE_HEAP_BASE) / span];
        size_t mapped = (MSAFE_HEAP_BASE + area_used() - first) / PAGE_BYTES;
        if (survey->round != scan->round)
            find_resident(scan, first, mapped < PAGES ? mapped : PAGES, survey->resident);
        survey->round = scan->round;
        scan_pages(scan, begin, end < first + span ? end : first + span,
                   &survey->resident[(begin - first) / PAGE_BYTES]);
    }
}

void scan_guarded(Scan *scan, uintptr_t begin, uintptr_t end) {
    begin = align_up(begin, sizeof(Word));
    if (end < begin + LONG_RANGE) {
        scan_readable(scan, begin, end);
        return;
    }
    for (size_t window = SCAN_WINDOW_PAGES * PAGE_BYTES; begin < end && window >= PAGE_BYTES;) {
        uintptr_t top = align_up(end, PAGE_BYTES);
        uintptr_t from = top - begin > window ? top - window : begin;
        if (scan_resident(scan, from, end))
            end = from;
        else
            window /= 2;
    }
}

void scan_part(uintptr_t begin, uintptr_t end, void *scan) {
    (end - begin < PAGE_BYTES ? scan_range : scan_guarded)(scan, begin, end);
}
