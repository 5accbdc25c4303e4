/* runtime/base/system.h: the kernel, reached directly. A program may define its own mmap, write or getpid,
 * with any meaning, and expects errno to stay as it left it. */
#ifndef MSAFE_SYSTEM_H
#define MSAFE_SYSTEM_H

#include "runtime/base/address.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/syscall.h>

/* Returns the result, or minus the error number. */
static inline long system_call6(long number, long a, long b, long c, long d, long e, long f) {
    register long fourth __asm__("r10") = d;
    register long fifth __asm__("r8") = e;
    register long sixth __asm__("r9") = f;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(a), "S"(b), "d"(c), "r"(fourth), "r"(fifth), "r"(sixth)
                     : "rcx", "r11", "memory");
    return number;
}

#define SYSTEM_CALL_PADDED(number, a, b, c, d, e, f, ...) \
    system_call6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))
#define SYSTEM_CALL(...) SYSTEM_CALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)

/* Where the runtime's own memory goes, so that a search for leaks can tell it from the program's. */
#define OWN_MEMORY_BASE MSAFE_HEAP_END
#define OWN_MEMORY_END MSAFE_POOL_BASE

/* Zeroed memory for the runtime's own use, paid for as it is touched. Dies if there is none. */
void *system_map(size_t size);
void system_unmap(void *memory, size_t size);

/* Maps zeroed memory at exactly `address`, which must be free. Returns 0 or the error number. */
int system_try_map_at(uintptr_t address, size_t size);

/* The same, and tells the user the first time that a limit is the cause. */
int system_map_at(uintptr_t address, size_t size);

/* Names the limit on memory that is in force and says how to lift it, or else returns `otherwise`. */
const char *system_limit_or(const char *otherwise);

/* Whether the eight bytes at `address` can be read without a fault. */
bool system_can_read(uintptr_t address);

#endif
