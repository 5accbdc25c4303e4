// expect: sub-object-overflow
// strcpy runs from the first member of a struct into the second.
// flags: -g0
// report: array member 'name'
// twin: -fno-msafe-subobject
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const void *volatile keep; // an object published here cannot be optimized away

struct contact { char name[8]; char city[24]; int age; };

int main(void) {
  const char *volatile input = "ElizabetM";
  struct contact *c = calloc(1, sizeof *c);
  keep = c;
  strcpy(c->name, input); // FAULT
  printf("%d\n", ((volatile struct contact *)c)->city[0]);
  free(c);
  return 0;
}
