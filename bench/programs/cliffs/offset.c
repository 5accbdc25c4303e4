/* bench/programs/cliffs/offset.c: indexing from bases that lie outside their objects, as code translated
 * from Fortran and streaming decoders do: a one-based matrix, and a window that is indexed by position in
 * its stream. Every access is in bounds. The kernels stay out of line, as a library's would. */
#include "bench/programs/support.h"

#include <stdlib.h>

enum { ORDER = 200, SOLVES = 40, WINDOW = 1 << 16, REACH = 4096, SLIDES = 280 };

/* Elements 1 to `count`. */
static double *new_vector(int count) {
    return (double *)allocated(malloc(count * sizeof(double))) - 1;
}

/* Rows and columns 1 to `order`, in one block. */
static double **new_matrix(int order) {
    double **rows = (double **)allocated(malloc(order * sizeof *rows)) - 1;
    rows[1] = new_vector(order * order);
    for (int i = 2; i <= order; i++) rows[i] = rows[i - 1] + order;
    return rows;
}

/* Leaves the solution in `right`. The matrix is diagonally dominant, so it needs no pivoting. */
__attribute__((noinline)) static void solve(double **matrix, double *right, int order) {
    for (int k = 1; k < order; k++) {
        for (int i = k + 1; i <= order; i++) {
            double factor = matrix[i][k] / matrix[k][k];
            for (int j = k + 1; j <= order; j++) matrix[i][j] -= factor * matrix[k][j];
            right[i] -= factor * right[k];
        }
    }
    for (int i = order; i >= 1; i--) {
        for (int j = i + 1; j <= order; j++) right[i] -= matrix[i][j] * right[j];
        right[i] /= matrix[i][i];
    }
}

static void run_matrix(Random *random) {
    double **matrix = new_matrix(ORDER), *right = new_vector(ORDER);
    uint64_t digest = 0;
    for (int round = 0; round < SOLVES; round++) {
        for (int i = 1; i <= ORDER; i++) {
            for (int j = 1; j <= ORDER; j++) matrix[i][j] = i == j ? 10 * ORDER : random_below(random, 10);
            right[i] = random_below(random, 1 << 30);
        }
        solve(matrix, right, ORDER);
        for (int i = 1; i <= ORDER; i++) digest = mix(digest, (int64_t)right[i]);
    }
    print_digest("matrix", digest);
    free(right + 1);
    free(matrix[1] + 1);
    free(matrix + 1);
}

/* Fills the stream from `position` to `end` with literals, each followed by a copy of earlier bytes. */
__attribute__((noinline)) static void decode(Random *random, uint8_t *stream, size_t position, size_t end) {
    while (position < end) {
        stream[position++] = random_below(random, 256);
        size_t distance = 1 + random_below(random, REACH);
        for (size_t left = random_below(random, 24); left > 0 && position < end; left--, position++)
            stream[position] = stream[position - distance];
    }
}

static void run_window(Random *random) {
    uint8_t *window = allocated(calloc(WINDOW, 1));
    uint64_t digest = 0;
    for (size_t slide = 0, start = 0; slide < SLIDES; slide++, start += WINDOW - REACH) {
        decode(random, window - start, start + REACH, start + WINDOW);
        digest = mix_bytes(digest, window, WINDOW);
        for (int i = 0; i < REACH; i++) window[i] = window[WINDOW - REACH + i];
    }
    print_digest("window", digest);
    free(window);
}

int main(int argc, char **argv) {
    Random random = {21};
    for (int left = requested_scale(argc, argv); left > 0; left--) {
        run_matrix(&random);
        run_window(&random);
    }
    return 0;
}
