/* static/paths/paths.c: chooses which path runs, and draws the conclusions.
 * Forks wait in order of how often their like has been seen: the same outcome of the same instruction, for
 * the same caller and in the same round. So new code and deeper rounds come before other combinations of old
 * ones. A fork that needs Z3 moves to a second queue, and a path that outlasts its turn to a third. The
 * queues share the time equally, so that neither hard conditions nor endless loops starve the rest. */
#include "static/paths/paths.h"

#include "static/paths/execute.h"
#include "static/paths/facts.h"
#include "static/paths/frames.h"
#include "static/paths/process.h"

enum { FIRST_TURN = 2048 * TICKS_PER_STEP, FAMILIARITY_SLOTS = 1 << 16, MANY_FORKS = 4096 };

/* Late rounds rank a little lower, or an endless loop would always have something new. */
enum { DOUBLINGS_PER_SIGHTING = 6 };

typedef struct {
    uint64_t rank;
    Path *path;
} Waiting;

/* A binary heap with the lowest rank first, and the ticks that its paths have had. */
typedef struct {
    LIST(Waiting) heap;
    uint64_t ticks;
} Queue;

enum { FORKS, HARD_FORKS, LONG_RUNNERS, QUEUE_COUNT };

typedef struct Schedule {
    Queue queues[QUEUE_COUNT];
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

static Waiting dequeue(Queue *queue) {
    Waiting *items = queue->heap.items;
    Waiting first = items[0];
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

static uint32_t likeness_of(const Path *path, Datum condition, uint64_t round) {
    const Frame *frame = path->frame;
    const uint64_t traits[] = {frame->next->site->serial,
                               frame->caller ? frame->caller->next->site->serial : 0,
                               condition.bits,
                               path->rarity != 0,
                               round,
                               path->decisions_here};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof traits / sizeof *traits; i++)
        hash = (hash + traits[i] + 1) * 0x9e3779b97f4a7c15;
    return hash >> 40;
}

void path_fork(Path *path, Datum condition) {
    Schedule *schedule = path->search->schedule;
    uint64_t round = table_place(&path->rounds, path->frame->next->site->serial, path->stamp)->number +=
        path->decisions_here == 1;
    Path *fork = pool_copy(path, sizeof *path);
    fork->stamp = pool_stamp();
    fork->frame = frame_copy(path->frame, fork->stamp);
    fork->progress = path->progress_before;
    fork->pending = condition;
    fork->repeating = true;
    fork->slice = FIRST_TURN;
    path->frame->owner = path->stamp = pool_stamp();

    uint32_t *seen = &schedule->familiarity[likeness_of(path, condition, round) % FAMILIARITY_SLOTS];
    uint32_t doublings = 63 - __builtin_clzll(round + path->decisions_here);
    enqueue(schedule, &schedule->queues[FORKS], fork,
            path->rarity + DOUBLINGS_PER_SIGHTING * (*seen)++ + doublings);
    path->search->is_swamped =
        schedule->queues[FORKS].heap.count + schedule->queues[HARD_FORKS].heap.count > MANY_FORKS;
}

static void take_turn(Search *search, Waiting waiting, bool with_solver) {
    Schedule *schedule = search->schedule;
    Path *path = waiting.path;
    if (setjmp(search->path_over)) return;
    if (!path->frame) process_start(path);
    if (!path_resume(path, with_solver)) {
        enqueue(schedule, &schedule->queues[HARD_FORKS], path, waiting.rank >> 32);
        return;
    }
    search->turn_ends = search_pool.ticks + path->slice;
    path_execute(path);
    path->slice *= 2;
    enqueue(schedule, &schedule->queues[LONG_RUNNERS], path, 0);
}

/* Of those that have paths, the one that has had least time; or null. An empty queue saves up none. */
static Queue *next_queue(Queue *queues) {
    Queue *next = NULL;
    for (Queue *queue = queues; queue < queues + QUEUE_COUNT; queue++)
        if (queue->heap.count && (!next || queue->ticks < next->ticks)) next = queue;
    for (Queue *queue = queues; next && queue < queues + QUEUE_COUNT; queue++)
        queue->ticks = greater(queue->ticks, next->ticks);
    return next;
}

static void run_paths(Search *search) {
    Queue *queues = search->schedule->queues;
    for (Queue *queue; !search->stopped && (queue = next_queue(queues));) {
        uint64_t before = search_pool.ticks;
        take_turn(search, dequeue(queue), queue == &queues[HARD_FORKS]);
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
        search.schedule, &search.schedule->queues[FORKS],
        POOL_COPY(Path, .search = &search, .stamp = pool_stamp(), .token_rest = word(0), .slice = FIRST_TURN),
        0);
    run_paths(&search);
    if (search.gap)
        explain_the_rest(&search);
    else
        settle_the_rest(&search);
}
