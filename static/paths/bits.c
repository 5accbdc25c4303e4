/* static/paths/bits.c: never traps, whatever the operands are. */
#include "static/paths/bits.h"

static uint64_t signed_division(bool quotient, int64_t a, int64_t b) {
    if (!b) return quotient ? (a < 0 ? 1 : -1) : a;
    if (b == -1) return quotient ? -(uint64_t)a : 0;
    return quotient ? a / b : a % b;
}

uint64_t bits_apply(Operation operation, unsigned width, uint64_t a, uint64_t b) {
    switch (operation) {
    case OP_ADD: return a + b;
    case OP_SUB: return a - b;
    case OP_MUL: return a * b;
    case OP_UDIV: return b ? a / b : UINT64_MAX;
    case OP_UREM: return b ? a % b : a;
    case OP_SDIV:
    case OP_SREM: return signed_division(operation == OP_SDIV, as_signed(a, width), as_signed(b, width));
    case OP_SHL: return b < width ? a << b : 0;
    case OP_LSHR: return b < width ? a >> b : 0;
    case OP_ASHR: return as_signed(a, width) >> (b < width ? b : 63);
    case OP_AND: return a & b;
    case OP_OR: return a | b;
    case OP_XOR: return a ^ b;
    case OP_SEXT: return as_signed(a, width);
    default: return a;
    }
}
