// expect: stack-use-after-return
// twin: -DSTALE=0
// A frame is entered on a rare path. Its local lives on where the paths meet, and dies at the return.
#include <stdio.h>

#ifndef STALE
#define STALE 1
#endif

static int fallback;
int *volatile kept;

__attribute__((noinline)) int read_kept(void) {
  return *kept; // FAULT
}

__attribute__((noinline)) int step(int number) {
  int local;
  kept = &fallback;
  if (number % 7 == 0) {
    local = number;
    kept = &local;
    puts("rare");
  }
  return read_kept() + 1;
}

int main(void) {
  int sum = 0;
  for (int number = 0; number <= 7 * 100; number++) sum += step(number);
  printf("%d\n", sum + (STALE ? read_kept() : 0));
  return 0;
}
