/* Shows that repeating some work costs no more memory. */
#include <assert.h>
#include <stdio.h>

static long resident_kb(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    assert(file && fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * 4;
}

/* The first quarter of the work warms up. */
static void repeat_without_growth(void (*work)(void), int rounds, long most_kb) {
    for (int i = 0; i < rounds; i++) work();
    long before = resident_kb();
    for (int i = 0; i < 3 * rounds; i++) work();
    long growth = resident_kb() - before;
    if (growth > most_kb) fprintf(stderr, "grew by %ld KB\n", growth);
    assert(growth <= most_kb);
}
