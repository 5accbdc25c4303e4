// expect: clean
// Another unit gives libc names a meaning of its own, which calls by name and by pointer must get.
// flags: -fno-builtin
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

size_t strlen(const char *text);
char *index(const char *table, int position);

int main(void) {
    char *counted = malloc(2);
    counted[0] = 1;
    counted[1] = 'x';
    size_t (*volatile measure)(const char *) = strlen;
    printf("%d %d %c\n", (int)strlen(counted), (int)measure(counted), *index(counted, 0));
    free(counted);
    return 0;
}
