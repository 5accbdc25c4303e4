// Checked code runs from an ifunc resolver and from .preinit_array, before any constructor.
// expect: clean
// twin: -static
#include "use.h"

#include <stdio.h>
#include <stdlib.h>

void read_features(int *features);

static int chosen(void) {
    return 42;
}

static int has_feature(int index) {
    int features[4];
    read_features(features);
    return features[index];
}

static int (*resolve(void))(void) {
    return has_feature(2) ? chosen : NULL;
}

int answer(void) __attribute__((ifunc("resolve")));

__attribute__((target_clones("avx2", "default"))) int twice(int *value) {
    return 2 * *value;
}

static char *early_block;

static void run_early(void) {
    use_locals(3);
    fill(early_block = malloc(10), 10, 'e');
}

__attribute__((section(".preinit_array"), used)) static void (*const early)(void) = run_early;

int main(void) {
    verify(early_block, 10, 'e');
    int value = answer();
    printf("%d\n", twice(&value));
}
