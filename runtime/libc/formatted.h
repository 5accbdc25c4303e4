/* runtime/libc/formatted.h: the checks and handlers of the printf and scanf families. In each of their calls
 * a va_list follows the format. */
#ifndef MSAFE_FORMATTED_H
#define MSAFE_FORMATTED_H

#include "runtime/libc/call.h"

#include <stdarg.h>

/* What a va_list parameter holds. */
typedef __typeof__(&(*(va_list *)0)[0]) ListPointer;

FOLDED ListPointer list_after(const Call *call, Access format) {
    return (ListPointer)call->argument[format.pointer + 1];
}

/* The buffer behind argument `index` of the list. Only a variadic call has operands for these: in the other
 * forms, the one in the first place would be the va_list's own. */
FOLDED Buffer listed_buffer(const Call *call, Access format, int index, const void *pointer) {
    unsigned position = format.pointer + 1U + (unsigned)index;
    return buffer_at(call->row->variadic ? operand_at(call->operands, position) : NULL, pointer);
}

void check_print_format(const Call *call, Access format);
Word print_to_buffer(const Call *call); /* the first access is the buffer, the second the format */

Word scan_iso(const Call *call); /* the first access is the format */
Word scan_gnu(const Call *call);

#endif
