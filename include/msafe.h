/* msafe.h: lets a custom allocator declare the objects that it carves out of a block, so that msafe checks
 * them as it does heap blocks. Under another compiler than msafe-cc it compiles to nothing. */
#ifndef MSAFE_H
#define MSAFE_H

#include <stddef.h>

#ifdef __MSAFE__

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

/* Makes `size` bytes at `object` an object, and returns the pointer to hand out. Null is returned as it is.
 * A pointer to the object reaches nothing else, whoever holds it. */
void *msafe_declare(void *object, size_t size) __asm__("__msafe_declare");

/* The same, for an allocator that reaches its own data through pointers that equal an object's: from `block`
 * when the first object starts there, a header just before an object, and links in the first two words of a
 * retired one. Those accesses are allowed. */
void *msafe_declare_in(const void *block, void *object, size_t size) __asm__("__msafe_declare_in");

/* Ends the object that starts at `object`, and those inside it. Null is ignored. */
void msafe_retire(const void *object) __asm__("__msafe_retire");

/* Ends all objects inside a block. If the block is itself an object, that one lives on. */
void msafe_retire_all(const void *block, size_t size) __asm__("__msafe_retire_all");

/* Makes the bytes plain memory again, as if nothing had ever been declared inside them. */
void msafe_forget(const void *memory, size_t size) __asm__("__msafe_forget");

/* A program may define this to return settings that go before those of MSAFE_OPTIONS. It runs before libc has
 * started, so it should only return a literal. */
const char *__msafe_default_options(void);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

/* Marks a function of the allocator that may touch any byte of its block. */
#define MSAFE_UNCHECKED __attribute__((no_sanitize("address")))

#else

#define msafe_declare(object, size) ((void)(size), (void *)(object))
#define msafe_declare_in(block, object, size) ((void)(block), msafe_declare(object, size))
#define msafe_retire(object) ((void)(object))
#define msafe_retire_all(block, size) ((void)(block), (void)(size))
#define msafe_forget(memory, size) ((void)(memory), (void)(size))
#define MSAFE_UNCHECKED

#endif
#endif
