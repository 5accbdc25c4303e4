/* static/verify/compiler_proofs.h: settles the claims that the provers of msafe-cc can. */
#ifndef MSAFE_VERIFY_COMPILER_PROOFS_H
#define MSAFE_VERIFY_COMPILER_PROOFS_H

#include "static/verify/verify.h"

void adopt_quick_proofs(Inquiry *inquiry); /* those of `peano` and `symbolic` */
void adopt_smt_proofs(Inquiry *inquiry);

#endif
