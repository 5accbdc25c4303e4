// expect: stack-buffer-overflow
// twin: -DCOUNT=3
// The constant offsets of two callees add up to more than the local has.
#include <stdio.h>

#ifndef COUNT
#define COUNT 2
#endif

__attribute__((noinline)) void set_second(int *pair, int value) {
  pair[1] = value; // FAULT
}

__attribute__((noinline)) void set_third(int *all, int value) {
  set_second(all + 1, value);
}

int main(int argc, char **argv) {
  int numbers[COUNT] = {0};
  set_third(numbers, argc);
  printf("%d\n", numbers[0] + numbers[COUNT - 1]);
  return 0;
}
