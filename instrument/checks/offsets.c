/* instrument/checks/offsets.c: interval arithmetic on an address's own operations. It trusts no flag, so a
 * range holds whatever wraps. */
#include "instrument/checks/offsets.h"

enum { MAX_STEPS = 16 };

bool offset_from(LLVMTargetDataRef layout, Value root, Value pointer, Linear *offset) {
    *offset = (Linear){.width = 64};
    Linear step;
    for (int steps = 0; pointer != root; steps++, pointer = operand(pointer, 0))
        if (steps == MAX_STEPS || opcode_of(pointer) != LLVMGetElementPtr ||
            !linear_of_step(layout, pointer, &step) || !linear_add(offset, &step, 1))
            return false;
    return true;
}

static uint64_t smaller(uint64_t first, uint64_t second) {
    return first < second ? first : second;
}

/* An unsigned upper bound. */
static uint64_t greatest(Value value, int steps) {
    if (!is_scalar(value)) return UINT64_MAX;
    uint64_t all = UINT64_MAX >> (64 - width_of(value));
    int64_t constant = 0;
    if (constant_integer(value, &constant)) return constant & all;
    if (!steps--) return all;
    steps /= 2;
    switch (opcode_of(value)) {
    case LLVMZExt: return greatest(operand(value, 0), 2 * steps);
    case LLVMAnd: return smaller(greatest(operand(value, 0), steps), greatest(operand(value, 1), steps));
    case LLVMURem: return greatest(operand(value, 1), steps);
    case LLVMSelect: return greatest(operand(value, 1), steps) | greatest(operand(value, 2), steps);
    case LLVMLShr:
        if (!constant_integer(operand(value, 1), &constant) || (uint64_t)constant >= width_of(value)) return all;
        return greatest(operand(value, 0), steps) >> constant;
    default: return all;
    }
}

static bool add_term(OffsetRange *range, const Term *term) {
    __int128 least = 0;
    __int128 most = greatest(term->value, MAX_STEPS);
    if (opcode_of(term->value) == LLVMSExt) {
        least = -((__int128)1 << (width_of(operand(term->value, 0)) - 1));
        most = -least - 1;
    }
    if (most >= OFFSET_LIMIT) return false;
    __int128 low = range->least + (term->factor < 0 ? most : least) * term->factor;
    __int128 high = range->most + (term->factor < 0 ? least : most) * term->factor;
    *range = (OffsetRange){(int64_t)low, (int64_t)high};
    return low > -OFFSET_LIMIT && high < OFFSET_LIMIT;
}

OffsetRange offset_range(const Linear *offset) {
    OffsetRange range = {offset->constant, offset->constant};
    if (offset->constant <= -OFFSET_LIMIT || offset->constant >= OFFSET_LIMIT) return ANY_OFFSET;
    FOR_TERMS (term, *offset)
        if (!add_term(&range, term)) return ANY_OFFSET;
    return range;
}

bool offset_is_difference(LLVMTargetDataRef layout, Value offset, Value *from, Value *to) {
    Linear sum = linear_of(layout, offset);
    *from = *to = NULL;
    FOR_TERMS (term, sum) {
        if (!is_pointer(term->value)) continue;
        if (term->factor == -1) *from = term->value;
        if (term->factor == 1) *to = term->value;
    }
    return sum.count == 2 && *from && *to;
}
