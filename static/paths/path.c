/* static/paths/path.c: how a path ends, what it may spend, and where its symbols come from. */
#include "static/paths/path.h"

void path_end(Path *path) {
    path->search->ended_paths++;
    longjmp(path->search->path_over, 1);
}

void path_leave_gap(Path *path, const char *reason) {
    if (!path->search->gap) path->search->gap = reason;
}

void path_abandon(Path *path, const char *reason) {
    path_leave_gap(path, reason);
    path_end(path);
}

static __attribute__((noreturn)) void stop(Path *path, const char *reason) {
    path->search->stopped = true;
    path_abandon(path, reason);
}

/* A search that has stopped finding anything is not worth its time once it can prove nothing, and still less
 * once the program is known to be faulty. A third of the memory is left to the module and to Z3. */
void search_pay(Path *path) {
    enum { STEPS_BETWEEN_POLLS = 256, SHARE_AFTER_FAILURE = 24, SHARE_AFTER_GAP = 3 };
    Search *search = path->search;
    const Request *request = search->inquiry->request;
    uint64_t steps = (search_pool.ticks - search->ticks_paid) / TICKS_PER_STEP;
    search->ticks_paid += steps * TICKS_PER_STEP;
    search->next_poll = search_pool.ticks + STEPS_BETWEEN_POLLS * TICKS_PER_STEP;
    if (!inquiry_spend(search->inquiry, steps)) stop(path, "the search ran out of steps (see --steps)");
    if (search_pool.bytes > request->memory / 3 * 2)
        stop(path, "the search ran out of memory (see --memory)");
    uint64_t idle = request->audit ? 0 : (search_pool.ticks - search->last_news) / TICKS_PER_STEP;
    if (search->has_failure && idle > request->steps / SHARE_AFTER_FAILURE)
        stop(path, "the search was cut short after other errors");
    if ((search->gap || search->is_swamped) && idle > request->steps / SHARE_AFTER_GAP)
        stop(path, "there are too many paths to follow (see --steps)");
}

void path_bound(Path *path, uint64_t rounds) {
    if (rounds > path->search->inquiry->request->unwind)
        path_abandon(path, "input can make a loop or a recursion go on past the bound (see --unwind)");
}

void path_bound_instruction(Path *path) {
    enum { DECISIONS_OUTSIDE_LOOPS = 32 };
    if (path->decisions_here > DECISIONS_OUTSIDE_LOOPS)
        path_bound(path, path->decisions_here - DECISIONS_OUTSIDE_LOOPS);
    charge(2);
    path_poll(path);
}

void path_speculate(Path *path) {
    path->proviso = "only on a path that the system may never take";
}

void path_note(Path *path, Value at, const char *text) {
    path->notes = POOL_COPY(Note, {at, text}, ++path->clock, path->notes);
}

Datum path_input(Path *path, Range range, uint64_t preferred) {
    return datum_symbol(++path->progress.symbols, 0, range, preferred & all_ones(range.width));
}

Datum path_guess(Path *path, Range range) {
    return datum_symbol(++path->progress.symbols, RESTS_ON_GUESS, range, 0);
}

Content path_input_bytes(Path *path, unsigned rests_on, unsigned alphabet) {
    return (Content){.source = ++path->progress.symbols, .rests_on = rests_on, .alphabet = alphabet};
}

/* These stay in their region when an instruction starts again, so they are not numbered by its progress. */
Content path_unset_bytes(Path *path) {
    return (Content){.source = ~++path->clock, .rests_on = RESTS_ON_GUESS};
}

void path_record(Path *path, Given given) {
    given.older = path->progress.given;
    given.text.writer = 0;
    path->progress.given = pool_copy(&given, sizeof given);
}

Datum path_named_input(Path *path, const char *name, Range range, uint64_t preferred) {
    Datum value = path_input(path, range, preferred);
    path_record(path, (Given){.kind = GIVEN_VALUE, .name = name, .value = value});
    return value;
}
