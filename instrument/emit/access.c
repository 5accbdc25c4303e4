/* instrument/emit/access.c: sizes, and the probes that stand for accesses with no instruction of their own.
 */
#include "instrument/emit/access.h"

Value emit_size(Emitter *emitter, const Access *access) {
    if (!access->count) return word(emitter, access->unit);
    Value count = emit_word(emitter, access->count);
    if (access->unit == 1) return count;
    Value wraps = emit_compare(emitter, LLVMIntUGT, count, word(emitter, UINT64_MAX / access->unit));
    return emit_select(emitter, wraps, word(emitter, UINT64_MAX),
                       emit_with_constant(emitter, LLVMMul, count, access->unit));
}

Value emit_probe(Emitter *emitter, Value pointer, Value size, MsafeUse use) {
    if (!is_pointer(pointer)) return NULL;
    return emit_call(emitter, emitter->none, PROBE_NAME,
                     VALUES(pointer, size, LLVMConstInt(emitter->i32, use, false)));
}
