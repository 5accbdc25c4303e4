/* bench/programs/cliffs/vectors.c: 20,000 short one-based vectors are handed to a routine, as in code
 * translated from Fortran. Each base lies before its block, and every access is in bounds. */
#include "bench/programs/support.h"

#include <stdlib.h>

enum { VECTORS = 20000, ELEMENTS = 31, PASSES = 250 };

__attribute__((noinline)) double squared_distance(const double *from, const double *to, int count) {
    double total = 0;
    for (int i = 1; i <= count; i++) total += (to[i] - from[i]) * (to[i] - from[i]);
    return total;
}

int main(int argc, char **argv) {
    Random random = {41};
    double **points = allocated(malloc(VECTORS * sizeof *points)), total = 0;
    for (int n = 0; n < VECTORS; n++) {
        points[n] = (double *)allocated(malloc(ELEMENTS * sizeof(double))) - 1;
        for (int i = 1; i <= ELEMENTS; i++) points[n][i] = random_below(&random, 10);
    }
    for (int pass = PASSES * requested_scale(argc, argv); pass > 0; pass--)
        for (int n = 1; n < VECTORS; n++) total += squared_distance(points[n - 1], points[n], ELEMENTS);
    print_digest("path", (uint64_t)total);
    for (int n = 0; n < VECTORS; n++) free(points[n] + 1);
    free(points);
    return 0;
}
