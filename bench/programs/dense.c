/* bench/programs/dense.c: counted loops over arrays: a matrix product, a stencil, a sieve and an
 * edit distance. The kernels stay out of line and visible, so they know their arrays only as arguments. */
#include "bench/programs/support.h"

#include <stdlib.h>

#define KERNEL __attribute__((noinline))

enum { MATRIX_SIDE = 400, PRODUCTS = 8, GRID_SIDE = 500, GRID_STEPS = 900 };
enum { SIEVE_LIMIT = 4000000, SIEVES = 10, STRING_LENGTH = 9000 };

KERNEL void multiply(double *product, const double *left, const double *right, int side) {
    for (int row = 0; row < side; row++) {
        for (int column = 0; column < side; column++) product[row * side + column] = 0;
        for (int k = 0; k < side; k++)
            for (int column = 0; column < side; column++)
                product[row * side + column] += left[row * side + k] * right[k * side + column];
    }
}

KERNEL void diffuse(double *next, const double *grid, int side) {
    for (int row = 1; row < side - 1; row++) {
        for (int column = 1; column < side - 1; column++) {
            int at = row * side + column;
            next[at] = 0.2 * (grid[at] + grid[at - 1] + grid[at + 1] + grid[at - side] + grid[at + side]);
        }
    }
}

KERNEL size_t count_primes(bool *composite, size_t limit) {
    size_t count = 0;
    for (size_t n = 2; n * n < limit; n++)
        if (!composite[n])
            for (size_t multiple = n * n; multiple < limit; multiple += n) composite[multiple] = true;
    for (size_t n = 2; n < limit; n++) count += !composite[n];
    return count;
}

KERNEL int edit_distance(int *costs, const char *from, const char *to, int length) {
    for (int j = 0; j <= length; j++) costs[j] = j;
    for (int i = 0; i < length; i++) {
        int diagonal = costs[0]++;
        for (int j = 1; j <= length; j++) {
            int replace = diagonal + (from[i] != to[j - 1]);
            int skip = 1 + (costs[j] < costs[j - 1] ? costs[j] : costs[j - 1]);
            diagonal = costs[j];
            costs[j] = replace < skip ? replace : skip;
        }
    }
    return costs[length];
}

static double *random_square(Random *random, size_t side) {
    double *cells = allocated(malloc(side * side * sizeof *cells));
    for (size_t i = 0; i < side * side; i++) cells[i] = random_below(random, 1000) / 1000.0;
    return cells;
}

static void run_products(Random *random) {
    double *left = random_square(random, MATRIX_SIDE), *right = random_square(random, MATRIX_SIDE);
    double *product = random_square(random, MATRIX_SIDE);
    for (int i = 0; i < PRODUCTS; i += 2) {
        multiply(product, left, right, MATRIX_SIDE);
        multiply(left, product, right, MATRIX_SIDE);
    }
    print_digest("product", mix_bytes(0, left, sizeof *left * MATRIX_SIDE * MATRIX_SIDE));
    free(left);
    free(right);
    free(product);
}

static void run_stencil(Random *random) {
    double *even = random_square(random, GRID_SIDE), *odd = random_square(random, GRID_SIDE);
    for (int step = 0; step < GRID_STEPS; step += 2) {
        diffuse(odd, even, GRID_SIDE);
        diffuse(even, odd, GRID_SIDE);
    }
    print_digest("stencil", mix_bytes(0, even, sizeof *even * GRID_SIDE * GRID_SIDE));
    free(even);
    free(odd);
}

static void run_sieves(Random *random) {
    uint64_t digest = 0;
    for (int i = 0; i < SIEVES; i++) {
        size_t limit = SIEVE_LIMIT + random_below(random, 1000);
        bool *composite = allocated(calloc(limit, sizeof *composite));
        digest = mix(digest, count_primes(composite, limit));
        free(composite);
    }
    print_digest("sieve", digest);
}

static void run_edit_distance(Random *random) {
    char *from = generate_text(random, STRING_LENGTH), *to = generate_text(random, STRING_LENGTH);
    int *costs = allocated(malloc((STRING_LENGTH + 1) * sizeof *costs));
    print_digest("distance", edit_distance(costs, from, to, STRING_LENGTH));
    free(costs);
    free(from);
    free(to);
}

int main(void) {
    Random random = {7};
    run_products(&random);
    run_stencil(&random);
    run_sieves(&random);
    run_edit_distance(&random);
    return 0;
}
