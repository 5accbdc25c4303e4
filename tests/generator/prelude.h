/* tests/generator/prelude.h: the words in which generated programs declare and use memory.
 * Here they are plain C. With ORACLE defined, oracle.h has given them a meaning that tests every access. */
typedef __SIZE_TYPE__ size_t;
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned long u64;

#define APART __attribute__((noinline))

#ifndef ORACLE
void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void *realloc(void *block, size_t size);
void free(void *block);
void *memset(void *to, int byte, size_t size);
void *memmove(void *to, const void *from, size_t size);
size_t strlen(const char *text);

#define GLOBAL(Type, name, length) static Type name[length]
#define LOCAL(Type, name, length) Type name[length]
#define ALLOCA(size) __builtin_alloca(size)
#define AT(pointer, index) (pointer)[index]
#define BYTES(pointer, size) ((u8 *)(pointer))
#endif

/* These two keep the optimizer from deleting accesses, and teach the provers nothing. */
APART __attribute__((no_sanitize("address"))) static void fill(void *block, size_t size) {
    volatile u8 *bytes = BYTES(block, size);
    for (size_t i = 0; i < size; i++) bytes[i] = (u8)(i % 251 + 1);
}

APART __attribute__((no_sanitize("address"))) static u64 digest(void *block, size_t size) {
    const u8 *bytes = BYTES(block, size);
    u64 sum = 0;
    for (size_t i = 0; i < size; i++) sum = sum * 31 + bytes[i];
    return sum;
}
