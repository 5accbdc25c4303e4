// expect: stack-use-after-scope
// A callee that keeps nothing is given a local whose block has ended.
#include <stdio.h>

__attribute__((noinline)) void set(int *out, int value) {
  *out = value; // FAULT
}

int main(int argc, char **argv) {
  int *place;
  {
    int inner;
    place = &inner;
    set(place, argc);
    printf("%d\n", inner);
  }
  set(place, 2);
  return 0;
}
