/* tests/fuzz/glibc.h: calls printf and scanf as glibc has them, with no checker in between. */
#ifndef MSAFE_FUZZ_GLIBC_H
#define MSAFE_FUZZ_GLIBC_H

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <stdarg.h>
#include <string.h>
#include <wchar.h>

static inline void *glibc_function(const char *name) {
    static void *library;
    if (!library) library = dlopen(LIBC_SO, RTLD_NOW);
    return dlsym(library, name);
}

/* Makes an x86-64 va_list whose registers are used up, so that it takes every argument from `memory`. */
static inline void list_in_memory(va_list list, const void *memory) {
    const struct {
        unsigned integer_offset, vector_offset;
        const void *in_memory, *in_registers;
    } spent = {48, 176, memory, NULL};
    memcpy(list, &spent, sizeof spent);
}

/* Each byte becomes a character. */
static inline const wchar_t *widen(wchar_t *wide, const char *text) {
    for (size_t i = 0; i == 0 || text[i - 1]; i++) wide[i] = (unsigned char)text[i];
    return wide;
}

#endif
