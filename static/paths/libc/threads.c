/* static/paths/libc/threads.c: models of threads and signals. A thread runs whole when it is created and a
 * handler when its signal is raised: one legal order, which proves nothing. */
#include "static/paths/libc/models.h"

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
    Datum *slots = call_start_driver(call, drive_thread, THREAD_SLOTS);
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
    while (path->frame->subroutine->orders->detail != drive_thread) frame_pop(path, call_instruction(call));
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
    Datum *slots = call_start_driver(call, drive_handler, DRIVEN_STATE);
    slots[DRIVEN_CALLEE] = *handler;
    slots[DRIVEN_ARGUMENTS] = resized(signal, 64);
    slots[DRIVEN_ARGUMENTS + 1] = heap_anywhere(path);
    slots[DRIVEN_ARGUMENTS + 2] = heap_anywhere(path);
    return word(0);
}

const Model thread_models[] = {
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
