/* static/paths/paths.c: chooses which path runs, and draws the conclusions.
 * Forks wait in order of how often their like has been seen: the same outcome of the same instruction in the
 * same round. So new code and deeper rounds come before other combinations of old ones. A path that outlasts
 * its turn joins a second queue, which gets half of the time, so that an endless loop starves nothing. */
#include "static/paths/paths.h"

#include "static/paths/execute.h"
#include "static/paths/facts.h"
#include "static/paths/frames.h"
#include "static/paths/process.h"

enum { FIRST_TURN = 2048 * TICKS_PER_STEP, FAMILIARITY_SLOTS = 1 << 16 };

typedef struct {
    uint64_t rank;
    Path *path;
} Waiting;

/* A binary heap with the lowest rank first, and the ticks that its paths have had. */
typedef struct {
    LIST(Waiting) heap;
    uint64_t ticks;
} Queue;

typedef struct Schedule {
    Queue forks, long_runners;
    uint32_t arrivals;
    uint32_t familiarity[FAMILIARITY_SLOTS];
} Schedule;

static void enqueue(Schedule *schedule, Queue *queue, Path *path, uint32_t rank) {
    Waiting waiting = {(uint64_t)rank << 32 | schedule->arrivals++, path};
    size_t at = queue->heap.count;
    POOL_APPEND(queue->heap, waiting);
    Waiting *items = queue->heap.items;
    for (; at && items[(at - 1) / 2].rank > waiting.rank; at = (at - 1) / 2) items[at] = items[(at - 1) / 2];
    items[at] = waiting;
}

static Path *dequeue(Queue *queue) {
    Waiting *items = queue->heap.items;
    Path *first = items[0].path;
    size_t count = --queue->heap.count;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && items[child + 1].rank < items[child].rank;
        if (items[child].rank > items[count].rank) break;
        items[at] = items[child];
    }
    items[at] = items[count];
    return first;
}

void path_fork(Path *path, Datum condition) {
    Schedule *schedule = path->search->schedule;
    Path *fork = pool_copy(path, sizeof *path);
    fork->stamp = pool_stamp();
    fork->frame = frame_copy(path->frame, fork->stamp);
    fork->progress = path->progress_before;
    fork->pending = condition;
    fork->repeating = true;
    fork->slice = FIRST_TURN;
    path->frame->owner = path->stamp = pool_stamp();

    uint64_t likeness = (uint64_t)path->frame->next->site->serial << 1 | condition.bits;
    likeness = (likeness << 40 ^ (uint64_t)path->round << 20 ^ path->decisions_here) * 0x9e3779b97f4a7c15;
    enqueue(schedule, &schedule->forks, fork, schedule->familiarity[(likeness >> 40) % FAMILIARITY_SLOTS]++);
}

static void take_turn(Search *search, Path *path) {
    if (setjmp(search->path_over)) return;
    if (!path->frame) process_start(path);
    path_resume(path);
    search->turn_ends = search_pool.ticks + path->slice;
    path_execute(path);
    path->slice *= 2;
    enqueue(search->schedule, &search->schedule->long_runners, path, 0);
}

/* A queue that is empty saves up no time. */
static void run_paths(Search *search) {
    Queue *forks = &search->schedule->forks;
    Queue *long_runners = &search->schedule->long_runners;
    while (!search->stopped && (forks->heap.count || long_runners->heap.count)) {
        if (!forks->heap.count || !long_runners->heap.count) forks->ticks = long_runners->ticks = 0;
        Queue *queue = !forks->heap.count || long_runners->ticks < forks->ticks ? long_runners : forks;
        uint64_t before = search_pool.ticks;
        take_turn(search, dequeue(queue));
        queue->ticks += search_pool.ticks - before;
    }
}

static void settle_the_rest(Search *search) {
    Inquiry *inquiry = search->inquiry;
    if (search->suspect && search->suspect_paths == search->ended_paths)
        claim_fail(search->suspect, &search->suspicion, inquiry->method);
    bool *reached = pool_allocate(inquiry->claims->all.count + 1);
    FOR_EACH (site, search->code->sites)
        FOR_EACH (claim, (*site)->claims) reached[claim->index] = (*site)->reached;
    FOR_EACH (claim, inquiry->claims->all)
        if (!search->doubted[claim->index])
            claim_settle(claim, reached[claim->index] ? STANDING_PROVED : STANDING_UNREACHABLE,
                         inquiry->method);
}

/* What a prover said of a claim tells the user more than this. */
static void explain_the_rest(Search *search) {
    const char *opening = "no failing execution was found, but ";
    const char *reason = POOL_PRINT("%s%s", opening, search->gap);
    FOR_EACH (claim, search->inquiry->claims->all)
        if (!claim->reason || starts_with(claim->reason, opening)) claim_doubt(claim, reason);
}

void search_paths(Inquiry *inquiry) {
    Code code = {.inquiry = inquiry, .layout = inquiry->program->layout};
    Search search = {.inquiry = inquiry,
                     .code = &code,
                     .schedule = pool_allocate(sizeof(Schedule)),
                     .doubted = pool_allocate(inquiry->claims->all.count + 1)};
    FOR_EACH (claim, inquiry->claims->all) search.has_failure |= claim->standing == STANDING_FAILING;
    enqueue(
        search.schedule, &search.schedule->forks,
        POOL_COPY(Path, .search = &search, .stamp = pool_stamp(), .token_rest = word(0), .slice = FIRST_TURN),
        0);
    run_paths(&search);
    if (search.gap)
        explain_the_rest(&search);
    else
        settle_the_rest(&search);
}
