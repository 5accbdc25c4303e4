/* instrument/checks/offsets.c: interval arithmetic on an address's own operations. It trusts no flag, so a
 * range holds whatever wraps. */
#include "instrument/checks/offsets.h"

bool offset_from(LLVMTargetDataRef layout, Value root, Value pointer, Linear *offset) {
    *offset = (Linear){.width = 64};
    Linear step;
    for (int steps = 0; pointer != root; steps++, pointer = operand(pointer, 0))
        if (steps == MAX_OFFSET_STEPS || opcode_of(pointer) != LLVMGetElementPtr ||
            !linear_of_step(layout, pointer, &step) || !linear_add(offset, &step, 1))
            return false;
    return true;
}

static uint64_t smaller(uint64_t first, uint64_t second) {
    return first < second ? first : second;
}

/* An unsigned upper bound. Each operand gets half the steps. */
static uint64_t greatest(Value value, int steps) {
    if (!is_scalar(value)) return UINT64_MAX;
    uint64_t all = UINT64_MAX >> (64 - width_of(value));
    int64_t constant = 0;
    if (constant_integer(value, &constant)) return constant & all;
    if (!steps) return all;
    LLVMOpcode opcode = opcode_of(value);
    if (opcode == LLVMZExt) return greatest(operand(value, 0), steps);
    if (opcode != LLVMSelect && !LLVMIsABinaryOperator(value)) return all;
    unsigned __int128 left = greatest(operand(value, opcode == LLVMSelect), steps / 2);
    uint64_t right = greatest(operand(value, 1 + (opcode == LLVMSelect)), steps / 2);
    bool is_shift = LLVMIsAConstantInt(operand(value, 1)) && right < width_of(value);
    switch (opcode) {
    case LLVMAnd: return smaller(left, right);
    case LLVMURem: return right;
    case LLVMSelect: return left > right ? left : right;
    case LLVMLShr: return is_shift ? left >> right : left;
    case LLVMShl: left = is_shift ? left << right : all; break;
    case LLVMMul: left *= right; break;
    case LLVMOr:
    case LLVMXor:
    case LLVMAdd: left += right; break;
    default: return all;
    }
    return left < all ? left : all;
}

/* A signed range, of a value of at most 64 bits. */
static OffsetRange range_of(Value value, int steps) {
    uint64_t most = greatest(value, steps);
    int64_t limit = width_of(value) - 1 < 60 ? 1LL << (width_of(value) - 1) : OFFSET_LIMIT;
    int64_t constant = 0;
    if (most < (uint64_t)limit) return (OffsetRange){0, (int64_t)most};
    if (steps && opcode_of(value) == LLVMSExt) return range_of(operand(value, 0), steps);
    if (steps && opcode_of(value) == LLVMAdd && constant_integer(operand(value, 1), &constant) &&
        constant > -limit && constant < limit) {
        OffsetRange sum =
            offset_sum(range_of(operand(value, 0), steps / 2), (OffsetRange){constant, constant});
        if (sum.least > -limit && sum.most < limit) return sum;
    }
    return limit < OFFSET_LIMIT ? (OffsetRange){-limit, limit - 1} : ANY_OFFSET;
}

static OffsetRange bounded(__int128 least, __int128 most) {
    return least > -OFFSET_LIMIT && most < OFFSET_LIMIT ? (OffsetRange){(int64_t)least, (int64_t)most}
                                                        : ANY_OFFSET;
}

OffsetRange offset_sum(OffsetRange first, OffsetRange second) {
    if (first.most == OFFSET_LIMIT || second.most == OFFSET_LIMIT) return ANY_OFFSET;
    return bounded((__int128)first.least + second.least, (__int128)first.most + second.most);
}

OffsetRange offset_range(const Linear *offset) {
    OffsetRange range = bounded(offset->constant, offset->constant);
    FOR_TERMS (term, *offset) {
        OffsetRange index = range_of(term->value, MAX_OFFSET_STEPS);
        __int128 first = (__int128)index.least * term->factor;
        __int128 last = (__int128)index.most * term->factor;
        range = offset_sum(range, first < last ? bounded(first, last) : bounded(last, first));
    }
    return range;
}

Value offset_subtrahend(LLVMTargetDataRef layout, Value offset) {
    Linear sum = linear_of(layout, offset);
    bool adds = false;
    Value subtrahend = NULL;
    FOR_TERMS (term, sum) {
        adds |= is_pointer(term->value) && term->factor > 0;
        if (is_pointer(term->value) && term->factor < 0) subtrahend = term->value;
    }
    return adds ? subtrahend : NULL;
}
