/* instrument/account.h: tells the user what became of each access. */
#ifndef MSAFE_ACCOUNT_H
#define MSAFE_ACCOUNT_H

#include "instrument/emit/emit.h"
#include "instrument/shared/flags.h"
#include "static/program.h"

typedef struct {
    const Flags *flags;
    Arena arena;
    size_t verdicts[VERDICT_COUNT];
    LIST(struct Remark) remarks;
} Account;

/* Call when the verdicts are final. `copies` is the set of instructions that the optimized code did not have.
 */
void account_for(Account *account, Emitter *emitter, const Procedure *procedure, const Map *copies);

/* Prints what the flags ask for. */
void account_close(Account *account, LLVMModuleRef module);

#endif
