/* runtime/verdict.c: prints the counts of executed accesses at exit, if any code kept them. */
#include "runtime/verdict.h"

#include "runtime/base/message.h"

size_t __msafe_executed[VERDICT_COUNT];

__attribute__((destructor)) static void print_executed(void) {
    size_t any = 0;
    for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) any |= __msafe_executed[verdict];
    if (any) runtime_warn("executed: " VERDICTS_FORMAT, VERDICTS_ARGUMENTS(__msafe_executed));
}
