// expect: stack-use-after-scope
// twin: -DSTALE=0
// A frame is entered on a rare path, and its local's block ends after the paths have met.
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
  int sum = 0;
  kept = &fallback;
  {
    int local;
    if (number % 7 == 6) {
      local = number;
      kept = &local;
      puts("rare");
    }
    sum += read_kept();
  }
  return sum + (STALE ? read_kept() : 0);
}

int main(void) {
  int sum = 0;
  for (int number = 0; number < 100; number++) sum += step(number);
  printf("%d\n", sum);
  return 0;
}
