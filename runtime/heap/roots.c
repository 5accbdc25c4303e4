/* runtime/heap/roots.c: the memory outside the heap in which a program keeps pointers.
 * Modules are found without dl_iterate_phdr, whose lock may be held by a thread that waits for the sweep,
 * or by one that fork left behind. So any module may be unloaded at any time, and all is read by peeking. */
#include "runtime/frames/pool.h"
#include "runtime/heap/scan.h"

#include <link.h>

#define MAX_MODULES 65536        /* ends a walk that an unloading has sent in circles */
#define HEADER_BATCH 16          /* program headers read at once */
#define THREAD_BLOCK_BYTES 2560  /* glibc's, at the thread pointer; holds pthread_setspecific's values */
#define SPARE_THREAD_LOCALS 2048 /* glibc's reserve for modules that are loaded later */

extern const Elf64_Ehdr __ehdr_start __attribute__((visibility("hidden")));

static uintptr_t first_load_address(const Elf64_Phdr *headers) {
    while (headers->p_type != PT_LOAD) headers++;
    return headers->p_vaddr;
}

/* Scans the writable segments of the module whose ELF header is at `image`. Returns the room that its
 * thread-locals take. */
static size_t scan_module(Scan *scan, uintptr_t image, uintptr_t bias) {
    Elf64_Ehdr header;
    if (!scan_peek(scan, &header, image, sizeof header) || header.e_ident[EI_MAG0] != ELFMAG0 ||
        header.e_phentsize != sizeof(Elf64_Phdr))
        return 0;
    size_t thread_locals = 0;
    for (size_t first = 0; first < header.e_phnum; first += HEADER_BATCH) {
        Elf64_Phdr segments[HEADER_BATCH];
        size_t count = header.e_phnum - first < HEADER_BATCH ? header.e_phnum - first : HEADER_BATCH;
        if (!scan_peek(scan, segments, image + header.e_phoff + first * sizeof *segments,
                       count * sizeof *segments))
            break;
        for (const Elf64_Phdr *segment = segments; segment < segments + count; segment++) {
            uintptr_t begin = bias + segment->p_vaddr;
            if (segment->p_type == PT_TLS) thread_locals += segment->p_memsz + segment->p_align;
            if (segment->p_type == PT_LOAD && segment->p_flags & PF_W)
                scan_guarded(scan, begin, begin + segment->p_memsz);
        }
    }
    return thread_locals;
}

static size_t scan_modules(Scan *scan) {
    uintptr_t program = (uintptr_t)&__ehdr_start;
    uintptr_t bias = program - first_load_address((const Elf64_Phdr *)(program + __ehdr_start.e_phoff));
    size_t thread_locals = scan_module(scan, program, bias);

    /* A library is linked at address zero, so its bias is also where its header lies. */
    struct link_map module = {.l_next = _r_debug.r_map};
    for (size_t i = 0; i < MAX_MODULES && scan_peek(scan, &module, (uintptr_t)module.l_next, sizeof module);
         i++)
        if (module.l_addr != bias) thread_locals += scan_module(scan, module.l_addr, module.l_addr);
    return thread_locals;
}

/* Not inlined, so that its frame lies below the registers that its caller saved. Only the calling thread's
 * stack pointer is known; other stacks are scanned as deep as they have ever been. */
static __attribute__((noinline)) void scan_threads(Scan *scan, size_t thread_locals) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    for (const Thread *thread = threads_lock(); thread; thread = thread->next) {
        if (!thread->running) continue;
        bool on_this_stack = on_stack_of(thread, here);
        scan_guarded(scan, on_this_stack ? here : thread->stack_low, thread->stack_high);
        if (!on_this_stack && thread == attached_thread) scan_guarded(scan, here, here + PAGE_BYTES);
        scan_guarded(scan, thread->thread_pointer - thread_locals,
                     thread->thread_pointer + THREAD_BLOCK_BYTES);
    }
    threads_unlock();
}

void scan_roots(Scan *scan) {
    __builtin_unwind_init();
    scan_threads(scan, scan_modules(scan) + SPARE_THREAD_LOCALS);
    scan->cost += frame_pool_visit(scan_part, scan) * 2 * sizeof(MsafeFrame);
    scan_flush(scan);
}
