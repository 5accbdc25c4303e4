/* static/verify/verify.c: the order of the methods, and the processes and budgets that contain them. */
#include "static/verify/verify.h"

#include "static/paths/paths.h"
#include "static/relations/relations.h"
#include "static/verify/compiler_proofs.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    unsigned method;
    const char *name;
    void (*run)(Inquiry *inquiry);
    unsigned share; /* it gets the steps divided by this */
} Stage;

/* A short search settles most programs that read no input, and saves the provers their time on errors. */
static const Stage stages[] = {
    {METHOD_COMPILER, "the compiler's provers", adopt_quick_proofs, 1},
    {METHOD_PATHS, "the first search of paths", search_paths, 32},
    {METHOD_COMPILER, "the smt prover", adopt_smt_proofs, 1},
    {METHOD_RELATIONS, "the analysis of relations", prove_by_relations, 1},
    {METHOD_PATHS, "the search of paths", search_paths, 1},
};

enum { STATUS_DONE = 0, STATUS_SPENT = 64, STEPS_BETWEEN_PROGRESS = 1 << 16 };

bool inquiry_spend(Inquiry *inquiry, uint64_t steps) {
    uint64_t before = inquiry->steps_taken;
    inquiry->steps_taken += steps;
    if (inquiry->request->progress &&
        before / STEPS_BETWEEN_PROGRESS != inquiry->steps_taken / STEPS_BETWEEN_PROGRESS)
        inquiry->request->progress(inquiry->method, inquiry->steps_taken, inquiry->steps, inquiry->claims);
    return inquiry->steps_taken <= inquiry->steps;
}

/* Steps decide the result. The limit on time is only for a library call that no step count reaches. */
static void set_limits(const Request *request) {
    enum { STEPS_IN_A_SLOW_SECOND = 200000, SPARE_SECONDS = 30 };
    rlim_t seconds = request->steps / STEPS_IN_A_SLOW_SECOND + SPARE_SECONDS;
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds + 1});
    setrlimit(RLIMIT_DATA, &(struct rlimit){request->memory, request->memory});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

static __attribute__((noreturn)) void run_in_child(const Stage *stage, Inquiry inquiry) {
    set_limits(inquiry.request);
    if (inquiry.request->progress) inquiry.request->progress(stage->name, 0, inquiry.steps, inquiry.claims);
    stage->run(&inquiry);
    _exit(inquiry.steps_taken > inquiry.steps ? STATUS_SPENT : STATUS_DONE);
}

/* Returns what cut the stage short, or null. */
static const char *run_stage(Arena *arena, const Stage *stage, Inquiry inquiry) {
    (void)fflush(NULL);
    pid_t child = fork();
    if (child == 0) run_in_child(stage, inquiry);
    if (child < 0) return arena_print(arena, "%s could not start: %s", stage->name, strerror(errno));
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    if (WIFEXITED(status) && WEXITSTATUS(status) == STATUS_DONE) return NULL;
    if (WIFEXITED(status) && WEXITSTATUS(status) == STATUS_SPENT)
        return stage->share > 1 ? NULL : arena_print(arena, "%s ran out of steps; see --steps", stage->name);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU)
        return arena_print(arena, "%s took too long over one step", stage->name);
    return arena_print(arena, "%s stopped early (%s), perhaps for want of memory; see --memory", stage->name,
                       WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "a library gave up");
}

static bool has_open_claim(const Inquiry *inquiry) {
    FOR_EACH (claim, inquiry->claims->all)
        if (claim_is_open(inquiry, claim)) return true;
    return false;
}

/* Whether a claim is reached is worth knowing even where all are proved, but only if it comes cheaply. */
Shortfalls verify(Arena *arena, const Request *request, const Program *program, Claims *claims) {
    Shortfalls shortfalls = {0};
    for (const Stage *stage = stages; stage < stages + sizeof stages / sizeof *stages; stage++) {
        Inquiry inquiry = {request, program, claims, stage->name, request->steps / stage->share, 0};
        if (!(request->methods & stage->method) || (stage->share == 1 && !has_open_claim(&inquiry))) continue;
        const char *shortfall = run_stage(arena, stage, inquiry);
        if (shortfall) APPEND(arena, shortfalls, shortfall);
    }
    return shortfalls;
}
