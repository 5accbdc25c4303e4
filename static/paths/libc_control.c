/* static/paths/libc_control.c: models of the functions that end the program, jump, or call it back. A thread
 * runs whole when it is created and a handler when its signal is raised: one legal order, which proves
 * nothing. */
#include "static/paths/frames.h"
#include "static/paths/library.h"
#include "static/paths/process.h"

static Value place_of(const Call *call) {
    return call->order->site->at;
}

static Datum *start_driver(Call *call, Driver *driver, size_t slot_count) {
    call->left = true;
    return frame_push_driver(call->path, call->order->site, driver, slot_count);
}

/* ---- Ending ---- */

static Datum model_exit(Call *call) {
    call->left = true;
    process_exit(call->path, call->order->site);
    return word(0);
}

/* A handler of SIGABRT has left a gap already. */
static Datum model_abort(Call *call) {
    path_end(call->path);
}

/* error and error_at_line exit unless their status is zero. */
static Datum model_error(Call *call) {
    bool returns = decide(call->path, equals_bits(call_int(call, 0), 0));
    call_without_model(call);
    return returns ? word(0) : model_exit(call);
}

/* For unknown code that is often meant to be the last thing that the program does. */
static Datum model_may_not_return(Call *call) {
    Datum result = call_without_model(call);
    path_speculate(call->path);
    return result;
}

static Datum model_atexit(Call *call) {
    call->path->finishers = POOL_COPY(Errand, call_pointer(call, 0), call->path->finishers);
    return int_result(0);
}

/* ---- Jumping ---- */

/* What a jmp_buf holds: when its frame was entered, the order that filled it, and the frame's last local. */
enum { JUMP_FRAME = 0, JUMP_ORDER = 8, JUMP_LOCAL = 16, JUMP_SIZE = 72 };

static Datum model_setjmp(Call *call) {
    Path *path = call->path;
    Datum buffer = call_write(call, 0, call_pointer(call, 0), word(JUMP_SIZE));
    region_store(path, add_bits(buffer, JUMP_FRAME), word(path->frame->entered_at));
    region_store(path, add_bits(buffer, JUMP_ORDER), word(call->order - path->frame->subroutine->orders));
    region_store(path, add_bits(buffer, JUMP_LOCAL), word(path->frame->last_local));
    return int_result(0);
}

static Datum model_longjmp(Call *call) {
    Path *path = call->path;
    Datum buffer = call_read(call, 0, call_pointer(call, 0), word(JUMP_SIZE));
    Datum entered = region_load(path, add_bits(buffer, JUMP_FRAME), 8);
    Datum order = region_load(path, add_bits(buffer, JUMP_ORDER), 8);
    Datum local = region_load(path, add_bits(buffer, JUMP_LOCAL), 8);
    Datum value = datum_choice(equals_bits(call_int(call, 1), 0), int_result(1), call_int(call, 1));
    const Frame *target = path->frame;
    while (target && !is_exactly(entered, target->entered_at)) target = target->caller;
    if (!target || !target->subroutine->function || !is_known(order) || !is_known(local) ||
        order.bits >= target->subroutine->order_count ||
        target->subroutine->orders[order.bits].action != DO_CALL) {
        judge_doubt_all(path, call->order->site, "the jump may have no frame to return to");
        path_abandon(path, "a longjmp goes where the search cannot follow");
    }
    while (!is_exactly(entered, path->frame->entered_at)) frame_pop(path, place_of(call));
    frame_drop_locals(path, local.bits, place_of(call));
    path->frame->next = path->frame->subroutine->orders + order.bits;
    return value;
}

/* ---- Sorting and searching ---- */

/* A merge sort that compares what glibc's does, in the same order. The runs from START and from MIDDLE up to
 * END are being merged. */
enum { BASE = DRIVEN_STATE, COUNT, SIZE, MERGED, START, MIDDLE, END, LEFT, RIGHT, SORT_SLOTS };

static Datum element(const Datum *slots, Datum base, uint64_t index) {
    return add_bits(base, index * slots[SIZE].bits);
}

/* Moves on to the next merge of the recursion that sorts these elements. False if all have been done. */
static bool begin_merge(Datum *slots, uint64_t start, uint64_t end) {
    if (end - start < 2 || end < slots[END].bits || (end == slots[END].bits && start >= slots[START].bits))
        return false;
    uint64_t middle = start + (end - start) / 2;
    if (begin_merge(slots, start, middle) || begin_merge(slots, middle, end)) return true;
    slots[START].bits = slots[LEFT].bits = start;
    slots[MIDDLE].bits = slots[RIGHT].bits = middle;
    slots[END].bits = end;
    return true;
}

static void move_to_merged(Path *path, Datum *slots, unsigned side, uint64_t count) {
    uint64_t done = slots[LEFT].bits + slots[RIGHT].bits - slots[MIDDLE].bits;
    region_copy(path, element(slots, slots[MERGED], done), element(slots, slots[BASE], slots[side].bits),
                times(slots[SIZE], count));
    slots[side].bits += count;
}

static Datum answer_of(const Datum *slots) {
    return resized(slots[DRIVEN_RESULT], 32);
}

static bool drive_sort(Path *path, Datum *slots) {
    if (slots[DRIVEN_RESULT].width) {
        bool right_first =
            decide(path, datum_compare(IS_GREATER | IN_SIGNED_VIEW, answer_of(slots), int_result(0)));
        if (region_at(path, slots[BASE].region)->life != LIFE_ALIVE)
            path_abandon(path, "a comparison frees its array");
        move_to_merged(path, slots, right_first ? RIGHT : LEFT, 1);
    }
    do {
        uint64_t start = slots[START].bits;
        uint64_t middle = slots[MIDDLE].bits;
        uint64_t end = slots[END].bits;
        if (slots[LEFT].bits < middle && slots[RIGHT].bits < end) {
            slots[DRIVEN_ARGUMENTS] = element(slots, slots[BASE], slots[LEFT].bits);
            slots[DRIVEN_ARGUMENTS + 1] = element(slots, slots[BASE], slots[RIGHT].bits);
            return true;
        }
        move_to_merged(path, slots, LEFT, middle - slots[LEFT].bits);
        move_to_merged(path, slots, RIGHT, end - slots[RIGHT].bits);
        region_copy(path, element(slots, slots[BASE], start), element(slots, slots[MERGED], start),
                    times(slots[SIZE], end - start));
    } while (begin_merge(slots, 0, slots[COUNT].bits));
    return frame_leave_driver(path, word(0));
}

static Datum model_qsort(Call *call) {
    Path *path = call->path;
    Datum base = call_write(call, 0, call_pointer(call, 0),
                            call_product(call, call_size(call, 1), call_size(call, 2)));
    uint64_t count = path_enumerate(path, call_size(call, 1));
    uint64_t size = path_enumerate(path, call_size(call, 2));
    if (!base.region || !size || count < 2) return word(0);
    Datum comparison = call_pointer(call, 3);
    Datum context = call->variant ? call_pointer(call, 4) : word(0);
    Datum *slots = start_driver(call, drive_sort, SORT_SLOTS);
    slots[DRIVEN_CALLEE] = comparison;
    slots[DRIVEN_ARGUMENTS + 2] = context;
    slots[BASE] = base;
    slots[COUNT] = word(count);
    slots[SIZE] = word(size);
    slots[MERGED] = frame_add_local(path, word(count * size), 8, NULL);
    begin_merge(slots, 0, count);
    return word(0);
}

static bool drive_search(Path *path, Datum *slots) {
    uint64_t low = slots[LEFT].bits;
    uint64_t high = slots[RIGHT].bits;
    if (slots[DRIVEN_RESULT].width) {
        if (decide(path, equals_bits(answer_of(slots), 0)))
            return frame_leave_driver(path, slots[DRIVEN_ARGUMENTS + 1]);
        if (decide(path, is_negative(answer_of(slots))))
            high = (low + high) / 2;
        else
            low = (low + high) / 2 + 1;
    }
    if (low >= high) return frame_leave_driver(path, word(0));
    Datum middle = element(slots, slots[BASE], (low + high) / 2);
    judge_access(path, (Touch){path->frame->next->site, 1, false}, middle, slots[SIZE]);
    slots[LEFT].bits = low;
    slots[RIGHT].bits = high;
    slots[DRIVEN_ARGUMENTS + 1] = middle;
    return true;
}

static Datum model_bsearch(Call *call) {
    Datum count = word(path_enumerate(call->path, call_size(call, 2)));
    Datum size = word(path_enumerate(call->path, call_size(call, 3)));
    Datum given[] = {call_pointer(call, 0), call_pointer(call, 1), call_pointer(call, 4)};
    if (call->order->site->member_bases) call_doubt(call, 1, "the elements may not all lie in the member");
    Datum *slots = start_driver(call, drive_search, SORT_SLOTS);
    slots[DRIVEN_ARGUMENTS] = given[0];
    slots[BASE] = given[1];
    slots[DRIVEN_CALLEE] = given[2];
    slots[RIGHT] = count;
    slots[SIZE] = size;
    return word(0);
}

/* ---- Threads ---- */

enum { CREATOR = DRIVEN_STATE, THREAD_SLOTS };

static bool drive_thread(Path *path, Datum *slots) {
    if (!slots[DRIVEN_RESULT].width) return true;
    table_place(&path->threads, path->thread, path->stamp)->pointer = pool_copy(slots, sizeof *slots);
    path->thread = slots[CREATOR].bits;
    return frame_leave_driver(path, int_result(0));
}

static Datum model_pthread_create(Call *call) {
    Path *path = call->path;
    Datum function = call_pointer(call, 2);
    Datum argument = call_pointer(call, 3);
    uint32_t thread = ++path->clock;
    call_store(call, 0, call_pointer(call, 0), word(thread));
    path_leave_gap(path, "threads may run in other orders");
    Datum *slots = start_driver(call, drive_thread, THREAD_SLOTS);
    slots[DRIVEN_CALLEE] = function;
    slots[DRIVEN_ARGUMENTS] = argument;
    slots[CREATOR] = word(path->thread);
    path->thread = thread;
    return word(0);
}

static __attribute__((noreturn)) void wait_forever(const Call *call) {
    path_abandon(call->path, "a thread may wait for another");
}

static Datum model_pthread_join(Call *call) {
    Datum thread = call_size(call, 0);
    const Datum *result = thread.node ? NULL : table_pointer(call->path->threads, thread.bits);
    if (!result) wait_forever(call);
    if (!call_is_null(call, call_pointer(call, 1))) call_store(call, 1, call_pointer(call, 1), *result);
    return int_result(0);
}

static Datum model_pthread_exit(Call *call) {
    Path *path = call->path;
    Datum result = call_pointer(call, 0);
    if (!path->thread) wait_forever(call);
    while (path->frame->subroutine->orders->detail != drive_thread) frame_pop(path, place_of(call));
    return result;
}

static Datum model_lock(Call *call) {
    Path *path = call->path;
    Datum mutex = call_write(call, 0, call_pointer(call, 0), word(sizeof(int)));
    if (mutex.node) wait_forever(call);
    TableValue *held = table_place(&path->locks, mutex.bits << REGION_BITS | mutex.region, path->stamp);
    if (call->variant && held->number) wait_forever(call);
    held->number = call->variant;
    return int_result(0);
}

static Datum model_wait(Call *call) {
    wait_forever(call);
}

Datum thread_local_copy(Path *path, Datum variable) {
    const Region *first = table_pointer(path->search->first_regions, variable.region);
    if (!path->thread || !first) return variable;
    TableValue *copy =
        table_place(&path->thread_locals, (uint64_t)path->thread << 32 | variable.region, path->stamp);
    if (!copy->number) {
        Region *region = region_create(path, first->kind, first->size, (uint64_t)1 << first->alignment_bits,
                                       first->made_at);
        region->content = first->content;
        region->content.writer = 0;
        copy->number = region->id;
    }
    variable.region = copy->number;
    return variable;
}

/* ---- Signals ---- */

static void install_handler(Call *call, Datum handler) {
    Path *path = call->path;
    Datum signal = call_int(call, 0);
    if (!signal.node)
        table_place(&path->handlers, signal.bits, path->stamp)->pointer = pool_copy(&handler, sizeof handler);
    if (is_known(handler)) return;
    path->has_callbacks = true;
    path_leave_gap(path, "a signal handler may run at any time");
}

/* The handler that is returned may be anything. */
static Datum model_signal(Call *call) {
    Datum earlier = path_guess(call->path, range_between(64, 0, ADDRESS_LIMIT));
    install_handler(call, call_pointer(call, 1));
    return earlier;
}

static Datum model_sigaction(Call *call) {
    enum { ACTION_SIZE = 152 };
    bool sets = !call_is_null(call, call_pointer(call, 1));
    bool gets = !call_is_null(call, call_pointer(call, 2));
    Datum action = call_read(call, 1, call_pointer(call, 1), word(sets ? ACTION_SIZE : 0));
    Datum earlier = call_write(call, 2, call_pointer(call, 2), word(gets ? ACTION_SIZE : 0));
    if (call_fails(call)) return int_result(-1);
    if (sets) install_handler(call, region_load(call->path, action, 8));
    region_forget(call->path, earlier, word(ACTION_SIZE));
    return int_result(0);
}

static Datum model_mask_signals(Call *call) {
    call->path->may_block_signals = true;
    return call_without_model(call);
}

static bool drive_handler(Path *path, Datum *slots) {
    return !slots[DRIVEN_RESULT].width || frame_leave_driver(path, int_result(0));
}

static Datum model_raise(Call *call) {
    Path *path = call->path;
    Datum signal = call_int(call, 0);
    const Datum *handler = signal.node ? NULL : table_pointer(path->handlers, signal.bits);
    if (!handler || !handler->region) path_abandon(path, "a signal may end the program");
    if (path->may_block_signals) path_abandon(path, "a signal may be blocked");
    Datum *slots = start_driver(call, drive_handler, DRIVEN_STATE);
    slots[DRIVEN_CALLEE] = *handler;
    slots[DRIVEN_ARGUMENTS] = resized(signal, 64);
    slots[DRIVEN_ARGUMENTS + 1] = heap_anywhere(path);
    slots[DRIVEN_ARGUMENTS + 2] = heap_anywhere(path);
    return word(0);
}

const Model control_models[] = {
    {"exit", model_exit, 0, 0, 0},
    {"_exit", model_abort, 0, 0, 0},
    {"_Exit", model_abort, 0, 0, 0},
    {"abort", model_abort, 0, 0, 0},
    {"__assert_fail", model_abort, 0, 0, 0},
    {"error", model_error, 3, 0, 0},
    {"error_at_line", model_error, 5, 0, 0},
    {"execl", model_may_not_return, 0, 0, 0},
    {"execle", model_may_not_return, 0, 0, 0},
    {"execlp", model_may_not_return, 0, 0, 0},
    {"execv", model_may_not_return, 0, 0, 0},
    {"execve", model_may_not_return, 0, 0, 0},
    {"execvp", model_may_not_return, 0, 0, 0},
    {"execvpe", model_may_not_return, 0, 0, 0},
    {"fexecve", model_may_not_return, 0, 0, 0},
    {"kill", model_may_not_return, 0, 0, 0},
    {"killpg", model_may_not_return, 0, 0, 0},
    {"pthread_kill", model_may_not_return, 0, 0, 0},
    {"pause", model_may_not_return, 0, 0, 0},
    {"syscall", model_may_not_return, 0, 0, 0},
    {"argp_error", model_may_not_return, 0, 0, 0},
    {"argp_failure", model_may_not_return, 0, 0, 0},
    {"argp_usage", model_may_not_return, 0, 0, 0},
    {"atexit", model_atexit, 1, 0, 0},
    {"setjmp", model_setjmp, 1, 0, 0},
    {"_setjmp", model_setjmp, 1, 0, 0},
    {"__sigsetjmp", model_setjmp, 1, 0, 0},
    {"longjmp", model_longjmp, 2, 0, 0},
    {"_longjmp", model_longjmp, 2, 0, 0},
    {"siglongjmp", model_longjmp, 2, 0, 0},
    {"qsort", model_qsort, 4, 0, false},
    {"qsort_r", model_qsort, 5, 0, true},
    {"bsearch", model_bsearch, 5, 0, 0},
    {"pthread_create", model_pthread_create, 4, 0, 0},
    {"pthread_join", model_pthread_join, 2, 0, 0},
    {"pthread_exit", model_pthread_exit, 1, 0, 0},
    {"pthread_mutex_lock", model_lock, 1, 0, true},
    {"pthread_mutex_unlock", model_lock, 1, 0, false},
    {"pthread_cond_wait", model_wait, 0, 0, 0},
    {"signal", model_signal, 2, 0, 0},
    {"sigaction", model_sigaction, 3, 0, 0},
    {"sigprocmask", model_mask_signals, 0, 0, 0},
    {"pthread_sigmask", model_mask_signals, 0, 0, 0},
    {"raise", model_raise, 1, 0, 0},
    {0},
};
