/* runtime/stray/call_marks.h: reads the marks (abi.h) that follow a call. */
#ifndef MSAFE_CALL_MARKS_H
#define MSAFE_CALL_MARKS_H

#include "runtime/abi.h"

/* The value of the call's mark of this kind, or zero. The call may be in plain code. */
uint32_t call_mark(uintptr_t return_to, MsafeMark kind);

#endif
