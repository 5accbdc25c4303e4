// expect: heap-buffer-overflow
// flags: -fmsafe-prune=smt
// A call that must stay a tail call has no wrapper to keep it within the block.
#include <stdlib.h>
#include <string.h>

static volatile size_t size = 5;

__attribute__((noinline)) static size_t length_of(const char *text) {
    __attribute__((musttail)) return strlen(text);
}

int main(void) {
    size_t count = size;
    char *text = malloc(count);
    if (!text) return 1;
    memset(text, 'a', count);
    return ((volatile char *)text)[length_of(text)]; // FAULT
}
