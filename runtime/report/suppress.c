/* runtime/report/suppress.c: symbolizes each pc once, and remembers which kinds it silences.
 * What is remembered is a fact about one frame and never about a stack, so a caller that is suppressed
 * does not cover for another. Frame pointers would not do for the walk: they skip a leaf's caller. */
#include "runtime/report/suppress.h"

#include "runtime/base/hash.h"
#include "runtime/report/gather.h"
#include "runtime/report/memo.h"
#include "runtime/report/rules.h"
#include "runtime/report/unwind.h"

#include <stdatomic.h>

static Memo kinds_by_pc;
static atomic_uint unloadings; /* after each, a pc may mean another function */

void report_code_unloaded(void) {
    unloadings++;
}

static uint64_t key_of(uintptr_t pc) {
    return hash_add(hash_add(0, unloadings), pc);
}

typedef struct {
    Kind kind;
    Suppression answer;
} Recollection;

/* Returns whether the frames further out are needed. */
static bool recall_frame(uintptr_t pc, void *argument) {
    Recollection *recollection = argument;
    KindSet kinds = 0;
    if (!memo_find(&kinds_by_pc, key_of(pc), &kinds))
        recollection->answer = SUPPRESSION_UNDECIDED;
    else if (kinds & KIND_BIT(recollection->kind))
        recollection->answer = SUPPRESSED;
    return recollection->answer == NOT_SUPPRESSED;
}

Suppression suppression_recall(const Finding *finding) {
    Recollection recollection = {finding->kind, NOT_SUPPRESSED};
    if (rules_exist() && !finding->fatal) unwind_in_place(finding, recall_frame, &recollection);
    return recollection.answer;
}

KindSet suppression_of_stack(const Stack *stack) {
    KindSet silenced = 0;
    /* The frames that call main lie past the stack's depth. They match nothing, but a walk meets them. */
    for (size_t i = 0; i < MAX_FRAMES && stack->frames[i].pc; i++) {
        KindSet kinds = i < stack->depth ? rules_match(&stack->frames[i]) : 0;
        memo_add(&kinds_by_pc, key_of(stack->frames[i].pc), kinds);
        silenced |= kinds;
    }
    return silenced;
}

Suppression suppression_decide(const Finding *finding) {
    KindSet silenced = suppression_of_stack(gather_error_stack(finding));
    return silenced & KIND_BIT(finding->kind) ? SUPPRESSED : NOT_SUPPRESSED;
}
