/* static/operation.h: which of the domain's operations and comparisons an instruction is. */
#ifndef MSAFE_OPERATION_H
#define MSAFE_OPERATION_H

#include "static/domain/range.h"
#include "static/ir.h"

/* Of an instruction, a constant expression or a call of an intrinsic. Its types are not looked at. */
bool operation_of(Value value, Operation *operation);

Comparison comparison_of(Value icmp);

#endif
