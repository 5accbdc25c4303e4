// A fast timer interrupts code that uses escaping locals, with a handler that uses them too, on the same stack
// and on another. Then frames are abandoned by the million, by longjmp and by the handler.
// expect: clean
#include "growth.h"
#include "use.h"

#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>

static volatile sig_atomic_t ticks, jumps_out;
static sigjmp_buf out_of_handler;
static jmp_buf out_of_call;

static void tick(int signal) {
    use_locals(ticks++ % 5 * 10);
    if (jumps_out) siglongjmp(out_of_handler, signal);
}

static void set_timer(long microseconds, int flags) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick, .sa_flags = flags}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, microseconds}, {0, microseconds}}, NULL);
}

static void work_for_ticks(int flags, int jumping) {
    ticks = 0;
    if (!sigsetjmp(out_of_handler, 1)) {
        jumps_out = jumping;
        set_timer(200, flags);
    }
    while (ticks < 400) use_locals(ticks % 100);
    jumps_out = 0;
    set_timer(0, flags);
}

__attribute__((noinline)) static void throw_from(int depth) {
    char fixed[40], varying[depth + 1];
    fill(fixed, 1, 0);
    fill(varying, 1, 0);
    if (!depth) longjmp(out_of_call, 1);
    throw_from(depth - 1);
}

static void throw_often(void) {
    char kept[40];
    fill(kept, sizeof kept, 'k');
    for (volatile int i = 0; i < 500000; i++)
        if (!setjmp(out_of_call)) throw_from(i % 3);
    verify(kept, sizeof kept, 'k');
}

int main(void) {
    sigaltstack(&(stack_t){.ss_sp = malloc(1 << 16), .ss_size = 1 << 16}, NULL);
    for (int jumping = 0; jumping < 2; jumping++) {
        work_for_ticks(0, jumping);
        work_for_ticks(SA_ONSTACK, jumping);
    }
    repeat_without_growth(throw_often, 1, 1024);
}
