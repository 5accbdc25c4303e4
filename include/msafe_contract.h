/* msafe_contract.h: tells `msafe check` what a function without source does. A contract is a C definition of
 * the function, in a file that is named with --contracts:
 *
 *     long read_name(char *name, size_t size) {
 *         requires(size > 0 && alloc(name) >= size);
 *         modifies(name, size);
 *         long result = any();
 *         ensures(terminated(name) && result == length(name) && result < size);
 *         return result;
 *     }
 *
 * It may use any C, as well as malloc and free. Include this header last, since its names are common words.
 */
#ifndef MSAFE_CONTRACT_HEADER
#define MSAFE_CONTRACT_HEADER

#include <stddef.h>

__attribute__((noreturn)) void __msafe_spec_violated(const char *condition);
__attribute__((noreturn)) void __msafe_spec_impossible(void);
long __msafe_spec_any(void);
void __msafe_spec_modifies(void *pointer, size_t size);
long __msafe_spec_offset(const void *pointer);
size_t __msafe_spec_alloc(const void *pointer);
int __msafe_spec_terminated(const void *pointer);
size_t __msafe_spec_length(const void *pointer);

/* Each caller must establish this. */
#define requires(condition) ((condition) ? (void)0 : __msafe_spec_violated(#condition))
/* The function writes these bytes, which each caller must have room for. They get any values. */
#define modifies(pointer, size) __msafe_spec_modifies(pointer, size)
/* Callers may rely on this. */
#define ensures(condition) ((condition) ? (void)0 : __msafe_spec_impossible())

/* Any number. */
#define any() __msafe_spec_any()

/* The distance from the start of the pointer's object, and that start. */
#define offset(pointer) __msafe_spec_offset(pointer)
#define base(pointer) ((const char *)(pointer) - offset(pointer))
/* The bytes from the pointer to its object's end; zero if it is null, dangling or out of bounds. */
#define alloc(pointer) __msafe_spec_alloc(pointer)
/* Whether one of those bytes is zero, and the distance to the first that is. */
#define terminated(pointer) __msafe_spec_terminated(pointer)
#define length(pointer) __msafe_spec_length(pointer)

#endif
