// Comparisons and lengths are right around the width of a vector, at every distance from the end of a page.
// expect: clean
// flags: -fno-builtin
#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE = 4096, LONGEST = 34 };

static void compare_all(char *a, char *b, size_t length) {
    for (size_t at = 0; at < length; at++) a[at] = b[at] = 'a';
    a[length] = b[length] = 0;
    assert(strlen(a) == length && strnlen(a, 3) == (length < 3 ? length : 3) && strcmp(a, b) == 0);
    for (size_t at = 0; at < length; at++) {
        b[at] = (char)0xe9;
        assert(strcmp(a, b) < 0 && strcmp(b, a) > 0 && strncmp(a, b, at) == 0 && strncmp(a, b, PAGE) < 0);
        b[at] = 0;
        assert(strcmp(a, b) > 0 && strlen(b) == at);
        b[at] = 'a';
    }
}

int main(void) {
    char *page = aligned_alloc(PAGE, PAGE);
    for (size_t length = 0; length <= LONGEST; length++) {
        char *exact = malloc(length + 1);
        for (size_t spare = 0; spare < LONGEST; spare++)
            compare_all(page + PAGE - 1 - length - spare, exact, length);
        free(exact);
    }
    free(page);
    return 0;
}
