// expect: heap-use-after-free
// twin: -DEARLY=0
// Arithmetic cancels the value of a read, which the optimizer then deletes.
#include <stdlib.h>

#ifndef EARLY
#define EARLY 1
#endif

short *volatile counts;

int main(void) {
  counts = calloc(4, sizeof *counts);
  if (EARLY) free(counts);
  return 0 * counts[1]; // FAULT
}
