/* runtime/compat/memory.c: the calls by which code that was written for ASan reaches memory. */
#include "runtime/base/replaceable.h"
#include "runtime/check/operand.h"

static void check(const void *pointer, size_t size, MsafeUse use, const char *function, Caller caller) {
    if (operand_room(NULL, pointer) < size) operand_fault(NULL, pointer, size, use, function, caller);
}

#define UNALIGNED(bits)                                                                       \
    typedef uint##bits##_t __attribute__((aligned(1), may_alias)) Unaligned##bits;            \
    REPLACEABLE uint##bits##_t __sanitizer_unaligned_load##bits(const void *pointer) {        \
        check(pointer, sizeof(Unaligned##bits), MSAFE_READ, __func__, CALLER());              \
        return *(const Unaligned##bits *)pointer;                                             \
    }                                                                                         \
    REPLACEABLE void __sanitizer_unaligned_store##bits(void *pointer, uint##bits##_t value) { \
        check(pointer, sizeof(Unaligned##bits), MSAFE_WRITE, __func__, CALLER());             \
        *(Unaligned##bits *)pointer = value;                                                  \
    }

UNALIGNED(16)
UNALIGNED(32)
UNALIGNED(64)

/* A collector asks for these to find the locals that ASan keeps off the stack. A program that does so keeps
 * its frames on the machine stack (static/stack_scan.c), so there is no other. */
REPLACEABLE void *__asan_get_current_fake_stack(void) {
    return NULL;
}

REPLACEABLE void *__asan_addr_is_in_fake_stack(void *stack, void *address, void **begin, void **end) {
    (void)stack, (void)address, (void)begin, (void)end;
    return NULL;
}
