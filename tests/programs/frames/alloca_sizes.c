// expect: stack-use-after-return|stack-use-after-scope
// twin: -DSTALE=0
// Blocks of every small size are usable from end to end, and die when their function returns.
#include <alloca.h>
#include <stdio.h>

#ifndef STALE
#define STALE 1
#endif

char *volatile kept;

__attribute__((noinline)) int use_block(int size) {
  char *block = alloca(size);
  int sum = 0;
  for (int i = 0; i < size; i++) {
    kept = block + i;
    *kept = 1;
    kept = block + size;
    sum += kept[i - size];
  }
  return sum;
}

int main(void) {
  int sum = 0;
  for (int size = 600; size > 0; size--) sum += use_block(size);
  printf("%d\n", sum + use_block(200));
  return STALE ? kept[-200] : 0; // FAULT
}
