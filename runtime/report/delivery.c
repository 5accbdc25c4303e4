/* runtime/report/delivery.c: gathers, renders and writes one report at a time, on a stack of its own.
 * A program that goes on has each place reported once. A place is known by its pc, which makes a repeat
 * cheap, and by its source position, since inlining and unrolling give one position many pcs. */
#include "runtime/report/delivery.h"

#include "runtime/base/hash.h"
#include "runtime/report/arena.h"
#include "runtime/report/ending.h"
#include "runtime/report/gather.h"
#include "runtime/report/json_log.h"
#include "runtime/report/memo.h"
#include "runtime/report/options.h"
#include "runtime/report/output.h"
#include "runtime/report/render.h"
#include "runtime/report/stack_switch.h"
#include "runtime/report/suppress.h"

void __asan_on_error(void) __attribute__((weak)); /* the program may define it */

static Memo reported;
static void (*_Atomic listener)(const char *text);

static uint64_t pc_key(const Finding *finding) {
    return hash_add(hash_add(0, finding->kind), finding->caller.pc);
}

static bool is_new_position(const Report *report) {
    const Place *place = report->stacks[STACK_OF_ERROR].blamed_place;
    if (!place || !place->line) return true;
    uint64_t key = hash_add(hash_add(hash_add(0, report->finding.kind), place->line), place->column);
    for (const char *letter = place->file; *letter; letter++) key = hash_add(key, (unsigned char)*letter);
    return memo_add(&reported, key, 0);
}

static bool goes_on(const Finding *finding) {
    return !finding->fatal && !options.halt_on_error;
}

static Text write_text(Rendering *render, const Report *report) {
    Output output = output_open();
    Text text = arena_text(REPORT_BYTES);
    render(&text, report, output.colored);
    output_write(output.descriptor, &text);
    output_close(output);
    return text;
}

void report_set_listener(void (*new_listener)(const char *text)) {
    listener = new_listener;
}

static void write_report(const Finding *finding) {
    const Report *report = gather_report(finding);
    if (goes_on(finding) && !is_new_position(report)) return;
    if (__asan_on_error) __asan_on_error();
    if (options.log_json) json_log_append(report);
    Text text = write_text(render_report, report);
    void (*tell)(const char *) = listener;
    if (tell) tell(text.bytes);
}

typedef struct {
    const Finding *finding;
    Suppression suppression;
} Delivery;

static void decide_and_write(void *argument) {
    Delivery *delivery = argument;
    const Finding *finding = delivery->finding;
    if (delivery->suppression == SUPPRESSION_UNDECIDED) delivery->suppression = suppression_decide(finding);
    if (delivery->suppression == SUPPRESSED) return;
    if (goes_on(finding)) fail_at_exit();
    if (!goes_on(finding) || memo_add(&reported, pc_key(finding), 0)) write_report(finding);
}

/* A forked child inherits the places that were reported, and still has to fail for repeating one. */
static bool settle(const Finding *finding, Suppression suppression) {
    if (suppression != NOT_SUPPRESSED) return suppression == SUPPRESSED;
    if (!goes_on(finding) || !memo_find(&reported, pc_key(finding), NULL)) return false;
    fail_at_exit();
    return true;
}

bool deliver_if_repeat(const Finding *finding) {
    return settle(finding, suppression_recall(finding));
}

static void work_in_arena(Work *work, void *argument) {
    arena_open();
    call_on_stack(work, argument, arena_stack());
    arena_close();
}

void deliver(const Finding *finding) {
    Delivery delivery = {finding, suppression_recall(finding)};
    if (settle(finding, delivery.suppression) || !reporting_begin()) return;
    work_in_arena(decide_and_write, &delivery);
    if (delivery.suppression != SUPPRESSED && !goes_on(finding)) reporting_end_and_die();
    reporting_end();
}

typedef struct {
    Finding finding;
    Rendering *render;
} Answer;

static void write_answer(void *argument) {
    const Answer *answer = argument;
    write_text(answer->render, gather_report(&answer->finding));
}

/* A listener that asks already has the lock and the arena. */
static void deliver_answer(Answer answer) {
    if (!reporting_begin()) {
        write_answer(&answer);
        return;
    }
    work_in_arena(write_answer, &answer);
    reporting_end();
}

void report_stack(Caller caller) {
    deliver_answer((Answer){{.caller = caller}, render_stack});
}

void report_object(uintptr_t address, Caller caller) {
    deliver_answer((Answer){
        {.deed = DEED_ACCESS, .address = address, .object = object_describe(address), .caller = caller},
        render_object});
}

static void write_leaks(void *finding) {
    write_report(finding);
}

void deliver_leaks(const Finding *finding, bool harmless) {
    if (!reporting_begin()) return;
    work_in_arena(write_leaks, (void *)finding);
    if (!harmless && !goes_on(finding)) reporting_end_and_die();
    if (!harmless) fail_at_exit();
    reporting_end();
}

typedef struct {
    const Leak *leaks;
    size_t count;
    bool *suppressed;
    bool any;
} LeakBatch;

static void match_leaks(void *argument) {
    LeakBatch *batch = argument;
    const Stack *stacks = gather_leak_stacks(batch->leaks, batch->count);
    for (size_t i = 0; i < batch->count; i++, batch->leaks++)
        if (suppression_of_stack(&stacks[i]) & KIND_BIT(KIND_MEMORY_LEAK))
            batch->any = batch->suppressed[trace_stack(batch->leaks->allocated)] = true;
}

bool report_suppresses_leaks(const Leak *leaks, size_t count, bool *suppressed) {
    if (!rules_exist() || !reporting_begin()) return false;
    LeakBatch batch = {.leaks = leaks};
    batch.suppressed = suppressed;
    for (; count; count -= batch.count) {
        batch.count = count < MAX_LEAK_STACKS ? count : MAX_LEAK_STACKS;
        work_in_arena(match_leaks, &batch);
    }
    reporting_end();
    return batch.any;
}
