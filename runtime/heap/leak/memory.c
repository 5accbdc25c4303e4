/* runtime/heap/leak/memory.c: scans every mapping, so that it need not know where libc, the loader or the
 * program keeps its pointers. It leaves out only what is sure to be of no use to them: the runtime's own
 * memory, and the parts of stacks that no thread is using. */
#include "runtime/heap/leak/memory.h"

#include "runtime/base/system.h"
#include "runtime/frames/pool.h"
#include "runtime/heap/leak/world.h"
#include "runtime/heap/peek.h"
#include "runtime/report/proc_files.h"
#include "runtime/report/text.h"

#include <fcntl.h>
#include <string.h>

#define LIST_BYTES (1UL << 30)
#define DESCRIPTOR_ALIGNMENT 64
#define DESCRIPTOR_SEARCH_BYTES (4UL << 20) /* the kernel may have merged a stack with the mapping above */

/* Reading a device may have effects. Read-only data counts, since it may have been writable once. */
static bool may_hold_pointers(const Mapping *mapping) {
    if (mapping->permissions[0] != 'r' || after_prefix(mapping->name, "[v")) return false;
    const char *device = after_prefix(mapping->name, "/dev/");
    if (device && !after_prefix(device, "zero") && !after_prefix(device, "shm/")) return false;
    return mapping->permissions[1] == 'w' || !*mapping->name || device ||
           after_prefix(mapping->permissions, "r--p");
}

static bool holds(Range range, uintptr_t address) {
    return address >= range.begin && address < range.end;
}

/* glibc's descriptor of a thread starts with pointers to itself, and has its stack's block, size and guard
 * size side by side. A stack that the program supplied has no guard there, and may hold anything by now. */
static uintptr_t descriptor_in_page(uintptr_t page, uintptr_t stack) {
    enum { WORDS = PAGE_BYTES / sizeof(uintptr_t) };
    uintptr_t words[WORDS];
    if (!peek(words, page, sizeof words)) return 0;
    uintptr_t descriptor = 0;
    for (size_t i = 0; i + 2 < WORDS; i++) {
        const uintptr_t *word = &words[i];
        uintptr_t address = page + i * sizeof *word;
        if (address % DESCRIPTOR_ALIGNMENT == 0 && word[0] == address && word[2] == address)
            descriptor = address;
        if (word[2] && word[0] + word[2] == stack && word[0] + word[1] == page + PAGE_BYTES)
            return descriptor;
    }
    return 0;
}

/* Zero unless the range starts with a stack that glibc made. */
static uintptr_t find_descriptor(Range range) {
    uintptr_t descriptor = 0;
    for (uintptr_t top = range.end;
         !descriptor && top > range.begin && range.end - top < DESCRIPTOR_SEARCH_BYTES; top -= PAGE_BYTES)
        descriptor = descriptor_in_page(top - PAGE_BYTES, range.begin);
    return descriptor;
}

/* The lowest stack pointer in the range, or `otherwise`. */
static uintptr_t top_of_stack(Range range, uintptr_t otherwise) {
    uintptr_t lowest = range.end;
    for (const Still *thread = world_threads(); thread; thread = thread->next)
        if (holds(range, thread->stack_pointer) && thread->stack_pointer < lowest)
            lowest = thread->stack_pointer;
    return lowest < range.end ? lowest : otherwise;
}

static bool thread_lives(uintptr_t descriptor) {
    const Still *thread = world_threads();
    while (thread && thread->thread_pointer != descriptor) thread = thread->next;
    return thread;
}

/* A thread that is away on another stack may be using all of its own. One that has ended leaves only its
 * descriptor in use, from which glibc's blocks hang; and of the runtime's memory, only a signal stack is. */
static uintptr_t first_in_use(const Mapping *mapping, bool above_guard) {
    Range range = {mapping->begin, mapping->end};
    if (holds((Range){MSAFE_TABLES_BEGIN, MSAFE_POOL_END}, range.begin))
        return holds((Range){OWN_MEMORY_BASE, OWN_MEMORY_END}, range.begin) ? top_of_stack(range, range.end)
                                                                            : range.end;
    if (same_string(mapping->name, "[stack]")) return top_of_stack(range, range.begin);
    uintptr_t descriptor = above_guard ? find_descriptor(range) : 0;
    if (!descriptor) return range.begin;
    return thread_lives(descriptor) ? top_of_stack((Range){range.begin, descriptor}, range.begin)
                                    : descriptor;
}

static void scan_mappings(Scan *scan, char *lines) {
    uintptr_t guard_end = 0;
    for (const char *line; (line = next_field(&lines, '\n'));) {
        Mapping mapping = proc_mapping(line);
        if (after_prefix(mapping.permissions, "---")) guard_end = mapping.end;
        if (may_hold_pointers(&mapping))
            scan_guarded(scan, first_in_use(&mapping, mapping.begin == guard_end), mapping.end);
    }
}

/* The process's own list is empty once its first thread has ended. */
static bool read_mappings(char *lines) {
    long file = SYSTEM_CALL(SYS_open, "/proc/thread-self/maps", O_RDONLY | O_CLOEXEC);
    if (file < 0) file = SYSTEM_CALL(SYS_open, "/proc/self/maps", O_RDONLY | O_CLOEXEC);
    size_t length = 0;
    long got;
    while ((got = SYSTEM_CALL(SYS_read, file, lines + length, LIST_BYTES - 1 - length)) > 0) length += got;
    SYSTEM_CALL(SYS_close, file);
    return got == 0 && length > 0;
}

bool memory_scan(Scan *scan) {
    char *lines = system_map(LIST_BYTES);
    bool listed = read_mappings(lines);
    if (listed) scan_mappings(scan, lines);
    system_unmap(lines, LIST_BYTES);

    frame_pool_visit(scan_part, scan);
    for (const Still *thread = world_threads(); thread; thread = thread->next) {
        scan_range(scan, thread->registers.begin, thread->registers.end);
        scan_guarded(scan, thread->vectors.begin, thread->vectors.end);
    }
    return listed;
}
