/* examples/histogram.c: counts exam scores in bands of ten. A perfect score falls in an eleventh band, for
 * which there is no room. Built with cc, the program runs to its end and loses that score without a word. */
#include <stdio.h>
#include <stdlib.h>

enum { BANDS = 10 };

static void tally(int *bands, const char *scores) {
    for (char *end; *scores; scores = end) {
        long score = strtol(scores, &end, 10);
        if (end == scores) break;
        bands[score / 10]++;
    }
}

int main(int argc, char **argv) {
    int *bands = calloc(BANDS, sizeof *bands);
    if (!bands) return 1;
    tally(bands, argc > 1 ? argv[1] : "72 85 91 64 100 78");
    for (int band = 0; band < BANDS; band++) printf("%2d-%2d: %d\n", 10 * band, 10 * band + 9, bands[band]);
    free(bands);
    return 0;
}
