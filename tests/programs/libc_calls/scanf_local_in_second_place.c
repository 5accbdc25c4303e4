// expect: stack-buffer-overflow
// A variadic argument is held to its own object, and the report has the size of the whole word.
// report: 11-byte write
// twin: -DROOM=11
#include <stdio.h>

#ifndef ROOM
#define ROOM 4
#endif

int main(void) {
    const char *volatile line = "ripe strawberry";
    char first[32], second[ROOM];
    sscanf(line, "%s %s", first, second); // FAULT
    return puts(first) < 0 || puts(second) < 0;
}
