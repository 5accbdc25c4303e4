/* runtime/heap/scan.h: finds the aligned words that could point into the heap. It ignores their top 16 bits,
 * where programs keep tags. What a find means is up to the user of the scan. */
#ifndef MSAFE_HEAP_SCAN_H
#define MSAFE_HEAP_SCAN_H

#include "runtime/shadow/shadow.h"

#define SCAN_BATCH 512
#define SCAN_COPY_BYTES (64UL << 10)
#define SCAN_WINDOW_PAGES 4096

/* Too big for a small stack, and must not lie in memory that it scans: it belongs in a mapping of its own. */
typedef struct {
    /* Receives the finds in batches, as offsets from MSAFE_HEAP_BASE that are less than area_used(). */
    void (*found)(const size_t *offsets, size_t count);
    size_t cost;   /* grows by the bytes read, and by their equivalent for other work */
    bool recovers; /* a fault does no harm (report/signals.h), so memory is read in place, with no test */
    long page_map; /* 0 to pass over swapped pages; else what opening the process's pagemap returned */
    size_t round;  /* goes up with each use, which outdates what is known of resident pages */
    size_t count;
    size_t offsets[SCAN_BATCH];
    uintptr_t copy[SCAN_COPY_BYTES / sizeof(uintptr_t)];
    unsigned char resident[SCAN_WINDOW_PAGES];
} Scan;

/* What a system call costs, and a read from a place of its own. */
enum { SYSTEM_CALL_COST = 8 << 10, SEEK_COST = 256 };

/* Copies `size` bytes that may not be readable, and returns whether they were. */
bool scan_peek(Scan *scan, void *buffer, uintptr_t address, size_t size);

/* Scans memory that is sure to be readable. */
void scan_range(Scan *scan, uintptr_t begin, uintptr_t end);

/* Scans any memory, skipping unreadable pages and, in a long range, those that are not resident. It works
 * downwards and may stop at an unmapped page, so the reach of a stack costs nothing. */
void scan_guarded(Scan *scan, uintptr_t begin, uintptr_t end);

/* The same for a block of the heap. Its neighbours share the question of which pages are resident. */
void scan_large_block(Scan *scan, uintptr_t begin, uintptr_t end);

/* Scans a block or a frame, of which only one of a page or more can have been protected. */
void scan_part(uintptr_t begin, uintptr_t end, void *scan);

/* Scans the caller's registers and every stack, pool frame, global and static thread-local (roots.c).
 * Takes the lock of the thread list, and none of libc's. */
void scan_roots(Scan *scan);

/* Hands over the finds that are still held back. */
void scan_flush(Scan *scan);

#endif
