/* static/linear.c: takes sums, differences, constant multiples and address arithmetic apart. */
#include "static/linear.h"

enum { MAX_OPERATIONS = 24 }; /* for one value, so that long chains cost linear time in all */

int64_t sign_extend(uint64_t bits, unsigned width) {
    return (int64_t)(bits << (64 - width)) >> (64 - width);
}

static int64_t multiply_add(int64_t sum, int64_t first, int64_t second, unsigned width) {
    return sign_extend((uint64_t)sum + (uint64_t)first * (uint64_t)second, width);
}

bool linear_add_term(Linear *sum, Value value, int64_t factor) {
    int64_t constant = 0;
    if (constant_integer(value, &constant)) {
        sum->constant = multiply_add(sum->constant, constant, factor, sum->width);
        return true;
    }
    unsigned at = 0;
    while (at < sum->count && sum->terms[at].value != value) at++;
    if (at == LINEAR_MAX_TERMS) return false;
    if (at == sum->count) sum->terms[sum->count++] = (Term){value, 0};
    sum->terms[at].factor = multiply_add(sum->terms[at].factor, factor, 1, sum->width);
    if (!sum->terms[at].factor) sum->terms[at] = sum->terms[--sum->count];
    return true;
}

bool linear_add(Linear *sum, const Linear *other, int64_t factor) {
    sum->constant = multiply_add(sum->constant, other->constant, factor, sum->width);
    for (unsigned i = 0; i < other->count; i++)
        if (!linear_add_term(sum, other->terms[i].value, multiply_add(0, other->terms[i].factor, factor, 64)))
            return false;
    return true;
}

bool linear_same_terms(const Linear *first, const Linear *second) {
    unsigned matched = 0;
    for (unsigned i = 0; i < first->count; i++)
        for (unsigned j = 0; j < second->count; j++)
            matched += first->terms[i].value == second->terms[j].value &&
                       first->terms[i].factor == second->terms[j].factor;
    return matched == first->count && matched == second->count;
}

bool linear_distance(const Linear *from, const Linear *to, int64_t *distance) {
    *distance = (int64_t)((uint64_t)to->constant - (uint64_t)from->constant);
    return *distance >= -LINEAR_MAX_DISTANCE && *distance < LINEAR_MAX_DISTANCE &&
           linear_same_terms(from, to);
}

bool linear_of_step(LLVMTargetDataRef layout, Value gep, Linear *offset) {
    *offset = (Linear){.width = 64};
    if (!is_pointer(gep)) return false;
    LLVMTypeRef type = LLVMGetGEPSourceElementType(gep);
    for (unsigned i = 1; i < operand_count(gep); i++) {
        Value index = operand(gep, i);
        int64_t constant = 0;
        bool is_constant = constant_integer(index, &constant);
        if (i > 1 && LLVMGetTypeKind(type) == LLVMStructTypeKind) {
            offset->constant =
                multiply_add(offset->constant, (int64_t)LLVMOffsetOfElement(layout, type, constant), 1, 64);
            type = LLVMStructGetTypeAtIndex(type, constant);
            continue;
        }
        if (i > 1) type = LLVMGetElementType(type);
        if (!is_constant && width_of(index) != 64) return false;
        if (!linear_add_term(offset, index, (int64_t)LLVMABISizeOfType(layout, type))) return false;
    }
    return true;
}

/* One operation, in terms of its operands. */
static bool linear_of_operation(LLVMTargetDataRef layout, Value value, Linear *sum) {
    *sum = (Linear){.width = width_of(value)};
    int64_t constant = 0;
    switch (opcode_of(value)) {
    case LLVMAdd:
        return linear_add_term(sum, operand(value, 0), 1) && linear_add_term(sum, operand(value, 1), 1);
    case LLVMSub:
        return linear_add_term(sum, operand(value, 0), 1) && linear_add_term(sum, operand(value, 1), -1);
    case LLVMMul:
        return constant_integer(operand(value, 1), &constant) &&
               linear_add_term(sum, operand(value, 0), constant);
    case LLVMShl:
        return constant_integer(operand(value, 1), &constant) && (uint64_t)constant < sum->width &&
               linear_add_term(sum, operand(value, 0), (int64_t)(1ULL << constant));
    case LLVMXor:
        sum->constant = -1;
        return constant_integer(operand(value, 1), &constant) && constant == -1 &&
               linear_add_term(sum, operand(value, 0), -1);
    case LLVMPtrToInt:
        return sum->width == 64 && is_pointer(operand(value, 0)) &&
               linear_add_term(sum, operand(value, 0), 1);
    case LLVMGetElementPtr:
        return linear_of_step(layout, value, sum) && linear_add_term(sum, operand(value, 0), 1);
    default: return false;
    }
}

static bool expand(LLVMTargetDataRef layout, Linear *sum, Value value, int64_t factor, int *budget) {
    Linear parts;
    if (*budget <= 0 || !linear_of_operation(layout, value, &parts))
        return linear_add_term(sum, value, factor);
    --*budget;
    sum->constant = multiply_add(sum->constant, parts.constant, factor, sum->width);
    for (unsigned i = 0; i < parts.count; i++)
        if (!expand(layout, sum, parts.terms[i].value, multiply_add(0, parts.terms[i].factor, factor, 64),
                    budget))
            return false;
    return true;
}

Linear linear_of(LLVMTargetDataRef layout, Value value) {
    for (int operations = MAX_OPERATIONS;; operations /= 4) {
        Linear sum = {.width = width_of(value)};
        int budget = operations;
        if (expand(layout, &sum, value, 1, &budget)) return sum;
    }
}

Value strip_constant_offsets(LLVMTargetDataRef layout, Value pointer, int64_t *offset) {
    Linear step;
    for (int budget = MAX_OPERATIONS; budget && opcode_of(pointer) == LLVMGetElementPtr &&
                                      linear_of_step(layout, pointer, &step) && !step.count;
         budget--) {
        *offset = multiply_add(*offset, step.constant, 1, 64);
        pointer = operand(pointer, 0);
    }
    return pointer;
}
