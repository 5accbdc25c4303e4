/* runtime/libc/call.c: the way from a failed libc check to its report. */
#include "runtime/libc/call.h"

#include "runtime/report/report.h"

#include <errno.h>

/* What CALLER() gives in the wrapper that owns `frame`; a call that passes does not pay for the loads. */
static Caller caller_of(const uintptr_t *frame) {
    return (Caller){.pc = frame[1], .frame = frame[0]};
}

void call_overflows(const Row *row, const uintptr_t *frame, const MsafeOperand *operand, const void *start,
                    size_t size, MsafeUse use) {
    int error = errno;
    operand_fault(operand, start, size, use, row->name, caller_of(frame));
    errno = error;
}

void call_overlaps(const Row *row, const uintptr_t *frame, const void *destination, size_t written,
                   const void *source, size_t read) {
    int error = errno;
    report_overlap((uintptr_t)destination, written, (uintptr_t)source, read, row->name, caller_of(frame));
    errno = error;
}
