/* runtime/stray/call_marks.c: the compiler may put other code between a call and its marks, but no other
 * call. So a mark belongs to the call unless the bytes between could be one. */
#include "runtime/stray/call_marks.h"

#include "runtime/base/system.h"

#include <string.h>

/* No direct call goes further than half a gigabyte, which tells it from the tail of a frame offset. */
static bool may_hold_call(const uint8_t *code, size_t size) {
    enum { DIRECT = 0xe8, DIRECT_BYTES = 5, FURTHEST_TOP_BYTE = 0x20 };
    enum { INDIRECT = 0xff, OPERATION_BITS = 0x38, CALL_OPERATION = 0x10 };
    for (size_t at = 0; at + 2 <= size; at++) {
        if (code[at] == INDIRECT && (code[at + 1] & OPERATION_BITS) == CALL_OPERATION) return true;
        if (code[at] == DIRECT && at + DIRECT_BYTES <= size &&
            (uint8_t)(code[at + DIRECT_BYTES - 1] + FURTHEST_TOP_BYTE) < 2 * FURTHEST_TOP_BYTE)
            return true;
    }
    return false;
}

/* Compilers pad with no-ops of this shape too, but of the kinds that we leave out. */
static MsafeMark mark_at(const uint8_t *code) {
    enum { PADDING = 4 };
    if (code[0] != (MSAFE_MARK_OPCODE & 0xff) || code[1] != MSAFE_MARK_OPCODE >> 8) return MSAFE_NO_MARK;
    unsigned kind = code[2] ^ MSAFE_MARK_MODE;
    return kind < MSAFE_MARK_LIMIT && kind != PADDING ? (MsafeMark)kind : MSAFE_NO_MARK;
}

uint32_t call_mark(uintptr_t return_to, MsafeMark kind) {
    enum { FURTHEST = 96 };
    const uint8_t *code = (const uint8_t *)return_to;
    uintptr_t last = return_to + FURTHEST + MSAFE_MARK_BYTES;
    if (align_down(last, PAGE_BYTES) > return_to && !system_can_read(last)) return 0;
    size_t gap = 0;
    while (gap < FURTHEST && !mark_at(code + gap)) gap++;
    if (gap == FURTHEST || may_hold_call(code, gap)) return 0;
    for (code += gap; mark_at(code); code += MSAFE_MARK_BYTES) {
        uint32_t value = 0;
        memcpy(&value, code + MSAFE_MARK_BYTES - sizeof value, sizeof value);
        if (mark_at(code) == kind) return value;
    }
    return 0;
}
