// expect: heap-buffer-overflow
// flags: -fmsafe-prune=smt
// Exempt code may find a string's end outside its block.
#include <stdlib.h>
#include <string.h>

static volatile size_t size = 5;

__attribute__((no_sanitize("address"), noinline)) static size_t length_of(const char *text) {
    return strlen(text);
}

int main(void) {
    size_t count = size;
    char *text = malloc(count);
    if (!text) return 1;
    memset(text, 'a', count);
    return ((volatile char *)text)[length_of(text)]; // FAULT
}
