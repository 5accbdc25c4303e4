// expect: sub-object-overflow
// An index one past an array member writes the next member of a heap struct.
// report: 4-byte write at offset 16 of a 16-byte array member
// report: array member 'scores'
// twin: -fno-msafe-subobject
#include <stdio.h>
#include <stdlib.h>

static const void *volatile keep; // an object published here cannot be optimized away

struct player { int id; int scores[4]; int level; };

int main(void) {
  struct player *p = calloc(1, sizeof *p);
  volatile int round = 4;
  keep = p;
  p->scores[round] = 77; // FAULT
  printf("%d\n", ((volatile struct player *)p)->level);
  free(p);
  return 0;
}
