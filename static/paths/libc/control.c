/* static/paths/libc/control.c: models of the functions that end the program, or jump. */
#include "static/paths/libc/models.h"
#include "static/paths/process.h"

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
    while (!is_exactly(entered, path->frame->entered_at)) frame_pop(path, call_instruction(call));
    frame_drop_locals(path, local.bits, call_instruction(call));
    path->frame->next = path->frame->subroutine->orders + order.bits;
    return value;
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
    {0},
};
