// expect: clean
// File headers are read a run of members at a time, and their fields are parsed without terminators.
#include <stddef.h>
#include <stdio.h>
#include <string.h>

struct header { char magic[4]; char kind[2]; char size[6]; char end[4]; };
struct counters { int id; short hits[2]; short misses[2]; int level; };

int main(void) {
    static char bytes[] = "HEADab42    end";
    FILE *file = fmemopen(bytes, sizeof bytes, "r");
    struct header header;
    int size = 0;
    if (fread(header.magic, 4, 1, file) != 1 || fread(header.kind, sizeof(header) - 4, 1, file) != 1) return 1;
    sscanf(header.size, "%d", &size);

    struct counters counters = {1, {2, 3}, {4, 5}, 6};
    memset(counters.hits, 0, offsetof(struct counters, level) - offsetof(struct counters, hits));
    printf("%d %d %d\n", size, counters.misses[1], counters.level);
    fclose(file);
}
