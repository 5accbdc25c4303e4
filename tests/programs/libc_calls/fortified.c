// expect: clean
// A fortified call that overflows gets our report before glibc can abort; any other behaves as before.
// flags: -fno-builtin
// options: symbolize=0
#include "edge.h"

#include <wchar.h>

void *__memcpy_chk(void *, const void *, size_t, size_t);
char *__strcpy_chk(char *, const char *, size_t);
char *__stpcpy_chk(char *, const char *, size_t);
char *__strncpy_chk(char *, const char *, size_t, size_t);
char *__strncat_chk(char *, const char *, size_t, size_t);
wchar_t *__wcscpy_chk(wchar_t *, const wchar_t *, size_t);
int __printf_chk(int, const char *, ...);
int __sprintf_chk(char *, int, size_t, const char *, ...);
int __snprintf_chk(char *, size_t, int, size_t, const char *, ...);
int __swprintf_chk(wchar_t *, size_t, int, size_t, const wchar_t *, ...);
char *__fgets_chk(char *, size_t, int, FILE *);
size_t __fread_chk(void *, size_t, size_t, size_t, FILE *);
ssize_t __read_chk(int, void *, size_t, size_t);
int __wctomb_chk(char *, wchar_t, size_t);

/* As WRITES, with the block's true size as `capacity`. */
#define FORTIFIED(size, ...)                                                                                 \
    capacity = HIDDEN(size);                                                                                 \
    LEGAL(NULL, size, __VA_ARGS__)                                                                           \
    capacity--;                                                                                              \
    FAULTY("heap-buffer-overflow", NULL, (size) - 1, __VA_ARGS__)

/* The block is large enough, but glibc is told that it is not, and must still have its say. */
#define LEFT_TO_GLIBC(...)                                                                                   \
    if (in_doomed_child(__LINE__, "buffer overflow detected")) {                                             \
        void *p = block_of(NULL, 64);                                                                        \
        sink = (long)(__VA_ARGS__);                                                                          \
        _exit(0);                                                                                            \
    }

int main(void) {
    size_t capacity;
    size_t wide = sizeof(wchar_t);
    FORTIFIED(4, __memcpy_chk(p, "abcd", 4, capacity))
    FORTIFIED(4, HIDDEN(&__memcpy_chk)(p, "abcd", 4, capacity))
    FORTIFIED(4, __strcpy_chk(p, HIDDEN("abc"), capacity))
    FORTIFIED(4, __stpcpy_chk(p, HIDDEN("abc"), capacity))
    FORTIFIED(6, __strncpy_chk(p, "abc", 6, capacity))
    FORTIFIED(4, __strncat_chk(strcpy(p, "a"), "bc", plenty, capacity))
    FORTIFIED(3 * wide, __wcscpy_chk(p, L"ab", capacity / wide))
    FORTIFIED(4, __sprintf_chk(p, 1, capacity, "%d", 123))
    FORTIFIED(8, __snprintf_chk(p, 8, 1, capacity, "%d", 123))
    FORTIFIED(4 * wide, __swprintf_chk(p, 4, 1, capacity / wide, L"%d", 123))
    FORTIFIED(4, __fgets_chk(p, capacity, plenty, STREAM("ab\ncd")))
    FORTIFIED(6, __fread_chk(p, capacity, 2, 3, STREAM("ab")))
    FORTIFIED(6, __read_chk(DESCRIPTOR("ab"), p, 6, capacity))
    FORTIFIED(1, __wctomb_chk(p, L'a', capacity))
    READS_STRING("abc", __printf_chk(1, "%d %s\n", 1, p))
    LEFT_TO_GLIBC(__strcpy_chk(p, HIDDEN("abc"), 3))
    LEFT_TO_GLIBC(__strncat_chk(strcpy(p, "a"), "bc", plenty, 3))
    LEFT_TO_GLIBC(__sprintf_chk(p, 1, 3, "%d", HIDDEN(123)))
    return missed;
}
