/* bench/programs/cliffs/operands.c: an operand stack keeps a pointer to its top element, which lies
 * before the array whenever the stack is empty. */
#include "bench/programs/support.h"

#include <stdlib.h>

enum { DEPTH = 256, EXPRESSIONS = 20000000 };

typedef struct {
    uint64_t *top;
} Operands;

__attribute__((noinline)) void push_operand(Operands *operands, uint64_t value) {
    operands->top++;
    *operands->top = value;
}

__attribute__((noinline)) uint64_t pop_operand(Operands *operands) {
    uint64_t value = *operands->top;
    operands->top--;
    return value;
}

int main(int argc, char **argv) {
    uint64_t *slots = allocated(malloc(DEPTH * sizeof *slots)), result = 0;
    Operands operands = {.top = slots - 1};
    for (long left = (long)EXPRESSIONS * requested_scale(argc, argv); left > 0; left--) {
        push_operand(&operands, result);
        push_operand(&operands, left);
        uint64_t right = pop_operand(&operands);
        result = 3 * pop_operand(&operands) + right;
    }
    print_digest("result", result);
    free(slots);
    return 0;
}
