/* runtime/heap/leak/check.c: one leak check, from stopping the threads to the report.
 * Invariant: in doubt a block is reachable, and a check that cannot see everything reports nothing. */
#include "runtime/heap/leak/check.h"

#include "runtime/base/signal_state.h"
#include "runtime/heap/leak/graph.h"
#include "runtime/heap/leak/memory.h"
#include "runtime/heap/leak/sort.h"
#include "runtime/heap/leak/world.h"
#include "runtime/heap/quarantine.h"
#include "runtime/heap/slab.h"
#include "runtime/report/options.h"
#include "runtime/report/report.h"
#include "runtime/report/stack_switch.h"
#include "runtime/thread.h"

#include <stdio.h>
#include <unwind.h>

enum { MAX_ROOTS = 1 << 20, STACK_BYTES = 128 << 10, KEPT_REGISTERS = 6 };

int __lsan_is_turned_off(void) __attribute__((weak));

/* Lies in a mapping of its own, which is not scanned. */
typedef struct {
    _Alignas(max_align_t) char stack[STACK_BYTES];
    Occasion occasion;
    uintptr_t entry;
    bool past_entry;
    uintptr_t registers[KEPT_REGISTERS + 1]; /* and the stack pointer, which may point into a block */
    Still self;
    bool complete;
    bool suppressed[TRACE_STACKS];
    Leak *group_of[TRACE_STACKS][2]; /* direct and indirect */
    Leak groups[2 * TRACE_STACKS];
    size_t group_count;
} Check;

/* The sweep's lock guards these. */
static Check *current;
static Range *roots;
static size_t root_count;

static unsigned first_own_thread; /* the blocks of lower numbers are a parent's */

void leak_ignore_inherited(void) {
    if (options.detect_leaks) first_own_thread = thread_renumber();
}

void leak_ignore(uintptr_t address) {
    if (!options.detect_leaks) return;
    SignalMask mask = sweep_lock_acquire();
    Run *run = run_around(address);
    if (run && run->states[run_index(run, address)] == SLOT_LIVE) {
        TraceId *trace = run_is_large(run) ? &run->large.history.allocated
                                           : slot_trace(run, run_slot(run, run_index(run, address)));
        *trace = trace_exempt(*trace);
    }
    sweep_lock_release(mask);
}

void leak_add_root(Range range) {
    if (!options.detect_leaks) return;
    SignalMask mask = sweep_lock_acquire();
    if (!roots) roots = system_map(MAX_ROOTS * sizeof *roots);
    if (root_count == MAX_ROOTS) runtime_fail("more than %d root regions are registered", MAX_ROOTS);
    roots[root_count++] = range;
    sweep_lock_release(mask);
}

void leak_remove_root(Range range) {
    if (!options.detect_leaks) return;
    SignalMask mask = sweep_lock_acquire();
    size_t at = 0;
    while (at < root_count && (roots[at].begin != range.begin || roots[at].end != range.end)) at++;
    if (at < root_count) roots[at] = roots[--root_count];
    sweep_lock_release(mask);
}

static void keep_if_excused(const Node *node) {
    if (!trace_stack(node->allocated) || trace_is_exempt(node->allocated) ||
        trace_find(node->allocated).thread < first_own_thread ||
        current->suppressed[trace_stack(node->allocated)])
        graph_keep(node);
}

static void add_to_group(const Node *node) {
    bool indirect = node->fate == FATE_LOST_INDIRECTLY;
    Leak **group = &current->group_of[trace_stack(node->allocated)][indirect];
    if (!*group) {
        *group = &current->groups[current->group_count++];
        **group = (Leak){.allocated = node->allocated, .indirect = indirect};
    }
    (*group)->bytes += node->size;
    (*group)->blocks++;
}

static void group_lost_blocks(void) {
    for (; current->group_count; current->group_count--) {
        const Leak *group = &current->groups[current->group_count - 1];
        current->group_of[trace_stack(group->allocated)][group->indirect] = NULL;
    }
    graph_visit(keep_if_excused);
    graph_spread();
    graph_classify();
    graph_visit(add_to_group);
}

/* A thread that has yet to start has its argument nowhere but in its record. */
static void scan_other_roots(Scan *scan, const Thread *threads) {
    for (const Thread *thread = threads; thread; thread = thread->next)
        if (thread->routine)
            scan_range(scan, (uintptr_t)&thread->argument, (uintptr_t)(&thread->argument + 1));
    for (const Range *root = roots; root < roots + root_count; root++) {
        scan_range(scan, (uintptr_t)&root->begin, (uintptr_t)(&root->begin + 1));
        scan_guarded(scan, root->begin, root->end);
    }
}

/* What a suppressed block leads to is passed over with it. */
static bool find_groups(const Thread *threads) {
    Scan *scan = graph_open();
    bool complete = memory_scan(scan);
    if (complete) {
        scan_other_roots(scan, threads);
        graph_spread();
        group_lost_blocks();
        if (report_suppresses_leaks(current->groups, current->group_count, current->suppressed))
            group_lost_blocks();
    }
    graph_close();
    return complete;
}

static void search(void *argument) {
    SignalMask mask = sweep_lock_acquire();
    current = argument;
    const Thread *threads = threads_lock();
    current->complete = world_stop(&current->self) && find_groups(threads);
    world_resume(current->occasion == CHECK_AT_EXIT);
    threads_unlock();
    sweep_lock_release(mask);
}

/* The frames of exit and of the check lie where the program's finished calls did, and their unused words
 * would bring lost pointers back. So the calling thread counts as it was at the call of `entry`, or failing
 * that at the call of the unwinder. */
static _Unwind_Reason_Code note_frame(struct _Unwind_Context *context, void *argument) {
    static const int kept[KEPT_REGISTERS] = {3, 6, 12, 13, 14, 15}; /* DWARF's %rbx, %rbp, %r12 to %r15 */
    Check *check = argument;
    if (check->past_entry || !check->self.stack_pointer) {
        for (size_t i = 0; i < KEPT_REGISTERS; i++) check->registers[i] = _Unwind_GetGR(context, kept[i]);
        check->self.stack_pointer = check->registers[KEPT_REGISTERS] = _Unwind_GetCFA(context);
    }
    if (check->past_entry) return _URC_END_OF_STACK;
    check->past_entry = _Unwind_GetRegionStart(context) == check->entry;
    return _URC_NO_REASON;
}

static bool matters_more(const void *item, const void *other_item) {
    const Leak *leak = item;
    const Leak *other = other_item;
    return leak->indirect != other->indirect ? other->indirect : leak->bytes > other->bytes;
}

static void report(Check *check) {
    sort(check->groups, check->group_count, sizeof *check->groups, matters_more);
    if (check->occasion == CHECK_AT_EXIT) fcloseall();
    report_leaks(check->groups, check->group_count, check->occasion == CHECK_RECOVERABLE);
}

static bool is_wanted(Occasion occasion) {
    static atomic_bool final_check_begun;
    if (!options.detect_leaks || (__lsan_is_turned_off && __lsan_is_turned_off())) return false;
    return occasion == CHECK_RECOVERABLE || !atomic_exchange(&final_check_begun, true);
}

bool leak_check(Occasion occasion, uintptr_t entry) {
    if (!is_wanted(occasion) || !area_used()) return false;
    Check *check = system_map(sizeof *check);
    check->occasion = occasion;
    check->entry = entry;
    check->self = (Still){.id = SYSTEM_CALL(SYS_gettid),
                          .thread_pointer = (uintptr_t)__builtin_thread_pointer(),
                          .registers = {(uintptr_t)check->registers, (uintptr_t)(&check->registers + 1)}};
    _Unwind_Backtrace(note_frame, check);
    call_on_stack(search, check, check->stack + STACK_BYTES);

    if (!check->complete)
        runtime_warn("leaks were not checked: that needs /proc, three free descriptors and threads that take "
                     "signals");
    bool leaked = check->group_count > 0;
    if (leaked) report(check);
    system_unmap(check, sizeof *check);
    return leaked;
}
