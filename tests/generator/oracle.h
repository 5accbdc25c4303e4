/* tests/generator/oracle.h: the words of prelude.h, for a build that finds the truth without msafe. */
#ifndef MSAFE_ORACLE_H
#define MSAFE_ORACLE_H

#include <stddef.h>

typedef enum { IN_HEAP, IN_STACK, IN_GLOBAL } Storage;

void *oracle_create(Storage storage, size_t count, size_t unit);
void *oracle_resize(void *block, size_t size, int line);
void oracle_free(void *block, int line);
void oracle_leave_scope(void *variable);
void oracle_step(void);

/* These return the real memory behind an address. The second is not an access of the program's own. */
void *oracle_access(const void *base, const void *address, size_t size, int line);
void *oracle_bytes(const void *address, size_t size);

size_t oracle_strlen(const char *text, int line);
void oracle_move(void *to, const void *from, size_t size, int line);

#ifdef ORACLE
#define GLOBAL(Type, name, length) Type *name = oracle_create(IN_GLOBAL, length, sizeof(Type))
#define LOCAL(Type, name, length) \
    __attribute__((cleanup(oracle_leave_scope))) Type *name = oracle_create(IN_STACK, length, sizeof(Type))
#define ALLOCA(size) oracle_create(IN_STACK, size, 1)
#define AT(pointer, index) \
    (*(__typeof__(pointer))oracle_access(pointer, (pointer) + (index), sizeof *(pointer), __LINE__))
#define BYTES(pointer, size) oracle_bytes(pointer, size)

#define malloc(size) oracle_create(IN_HEAP, size, 1)
#define calloc(count, size) oracle_create(IN_HEAP, count, size)
#define realloc(block, size) oracle_resize(block, size, __LINE__)
#define free(block) oracle_free(block, __LINE__)
#define memset(to, byte, size) __builtin_memset(oracle_access(to, to, size, __LINE__), byte, size)
#define memmove(to, from, size) oracle_move(to, from, size, __LINE__)
#define strlen(text) oracle_strlen(text, __LINE__)
#define for(...)                \
    for (__VA_ARGS__)           \
        if (oracle_step(), 0) { \
        } else
#endif

#endif
