// expect: clean
// Honest pointers with the value of a stray take every way that the stray took, and follow it into its places.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OUT_OF_LINE __attribute__((noinline))

struct cursor { long count; char *at; long more[4]; };
struct slice { char *start; long length; };

char *volatile kept;
char *other;
volatile int never;

OUT_OF_LINE void bump(char *p) { ++*p; }
OUT_OF_LINE void bump_if(char *p, int wanted) { if (wanted) ++*p; }
OUT_OF_LINE void bump_second(char *first, char *second) { kept = first; ++*second; }
OUT_OF_LINE void bump_other(char *p) { if (never) kept = p; bump(other); }
OUT_OF_LINE void swap_arguments(char *first, char *second) { bump_second(second, first); }
OUT_OF_LINE int bump_within(char *p, char *block, int count) {
    for (int i = 0; i < count; i++) bump(block + i);
    return p != NULL;
}
OUT_OF_LINE char *skip(char *p, long n) { return p + n; }
OUT_OF_LINE struct slice slice_at(char *p, long n) { return (struct slice){p + n, 1}; }
OUT_OF_LINE void seek(struct cursor *cursor, char *p, long n) { cursor->at = p + n; }
OUT_OF_LINE void use(struct cursor *cursor) { ++*cursor->at; }
OUT_OF_LINE void assign(struct cursor *to, const struct cursor *from) { *to = *from; }
OUT_OF_LINE size_t measure_other(char *p) { return (p != NULL) + strlen(other); }
OUT_OF_LINE int recurse(char *p, char *base, long step, int depth) {
    if (depth) return recurse(base + step, base, step, depth - 1) + ++*p;
    return p != NULL;
}

static int compare(const void *left, const void *right) { return *(const char *)left - *(const char *)right; }
OUT_OF_LINE int sort_beside(char *p, char *block) { qsort(block, 20, 1, compare); return p != NULL; }

int main(void) {
    char *a = calloc(40, 1), *b = calloc(40, 1);
    volatile long nine = 9, step = (long)((uintptr_t)&b[9] - (uintptr_t)a);
    other = b + 9;

    for (volatile int honest = 0; honest < 2; honest++) bump_if((honest ? b : a) + (honest ? nine : step), honest);
    bump_if(a + step, 0);
    bump(other);
    bump_second(a + step, b + nine);
    swap_arguments(b + nine, a + step);
    bump_other(a + step);
    bump_within(a + step, b, 20);
    recurse(b + nine, a, step, 1);
    printf("%zu\n", measure_other(a + step));

    char *first = skip(b, nine);
    kept = skip(a, step);
    ++*first;
    for (volatile int honest = 0; honest < 2; honest++) {
        char *p = skip(honest ? b : a, honest ? nine : step);
        struct slice slice = slice_at(honest ? b : a, honest ? nine : step);
        if (honest) *p += *slice.start;
    }

    struct cursor *cursor = calloc(1, sizeof *cursor), honest = {0, other, {0}};
    seek(cursor, a, step);
    use(&honest);
    seek(cursor, b, nine);
    use(cursor);
    seek(cursor, a, step);
    assign(cursor, &honest);
    use(cursor);
    seek(cursor, a, step);
    cursor->at = other;
    use(cursor);

    seek(cursor, a, step);
    memcpy(b, "123456789x", 11);
    printf("%ld\n", strtol(b, &cursor->at, 10));
    use(cursor);

    volatile uintptr_t address = (uintptr_t)skip(a, step);
    *(char *)address += 1;
    sort_beside(a + step, b);
    printf("%d %d\n", b[9], b[19]);
}
