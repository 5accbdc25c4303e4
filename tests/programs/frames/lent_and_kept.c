// expect: stack-use-after-return
// twin: -DFORGET
// The callee's accesses all fit, but a function that it calls keeps the address.
#include <stdio.h>

static int fallback;
int *kept = &fallback;

__attribute__((noinline)) void remember(int *place) {
#ifndef FORGET
  kept = place;
#endif
  ++*place;
}

__attribute__((noinline)) void fill(int *out, int value) {
  *out = value;
  remember(out);
}

__attribute__((noinline)) int compute(int value) {
  int result;
  fill(&result, value);
  return result;
}

int main(int argc, char **argv) {
  printf("%d\n", compute(argc));
  return *kept; // FAULT
}
