// expect: stack-buffer-overflow
// twin: -DDEPTH=3
// Two functions that call each other move a pointer on by a constant each time round.
#include <stdio.h>

#ifndef DEPTH
#define DEPTH 4
#endif

void odd(long *place, int depth);

__attribute__((noinline)) void even(long *place, int depth) {
  if (depth) odd(place, depth);
  *place = depth; // FAULT
}

__attribute__((noinline)) void odd(long *place, int depth) {
  even(place + 1, depth - 1);
  puts("back");
}

int main(int argc, char **argv) {
  long cells[4];
  even(cells, DEPTH * (argc > 0));
  printf("%ld\n", cells[0]);
  return 0;
}
