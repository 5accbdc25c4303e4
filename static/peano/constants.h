/* static/peano/constants.h: the values of constants, and of what constant globals hold. */
#ifndef MSAFE_PEANO_CONSTANTS_H
#define MSAFE_PEANO_CONSTANTS_H

#include "static/domain/abstract.h"
#include "static/ir.h"

/* Of a scalar constant. Undef and poison are any number. */
Abstract constant_value(LLVMTargetDataRef layout, Value constant);

/* Whether the value is a global variable that holds its initializer for good. */
bool is_constant_table(LLVMTargetDataRef layout, Value value);

/* What `width` bits at an offset inside such a table hold; any number unless they are one element. */
Abstract table_element(LLVMTargetDataRef layout, Value table, uint64_t offset, unsigned width);

#endif
