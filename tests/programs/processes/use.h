/* Makes an object escape, and touches every byte of it through a pointer that only the shadow explains. */
#include <assert.h>
#include <stddef.h>

__attribute__((noinline)) static void fill(void *object, size_t size, char value) {
    char *volatile bytes = object;
    for (size_t i = 0; i < size; i++) bytes[i] = value;
}

__attribute__((noinline)) static void verify(const void *object, size_t size, char value) {
    const char *volatile bytes = object;
    for (size_t i = 0; i < size; i++) assert(bytes[i] == value);
}

__attribute__((noinline)) static void use_locals(int depth) {
    char small[24], varying[depth + 1];
    fill(small, sizeof small, (char)depth);
    fill(varying, sizeof varying, 'v');
    if (depth) use_locals(depth - 1);
    verify(small, sizeof small, (char)depth);
    verify(varying, sizeof varying, 'v');
}
