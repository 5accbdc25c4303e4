// Each marked access depends on something other than input, so it is neither an error nor proved.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int mystery(void);
void lend(void *);
static int table[10];

int main(int argc, char **argv) {
    int *block = malloc(8), *pointer = table, index = 20;
    char text[8];
    switch (argc) {
    case 1: return table[mystery()]; // DOUBT
    case 2: return table[*block];    // DOUBT
    case 3:
        if (mystery()) pointer = NULL;
        return *pointer; // DOUBT
    case 4:
        lend(&index);
        return table[index]; // DOUBT
    case 5:
        lend(&block);
        return *block; // DOUBT
    case 6:
        text[0] = 'a';
        return (int)strlen(text); // DOUBT
    case 7: return argv[1][3];    // DOUBT
    case 8:
        if (strlen(argv[1]) == 1 && (index = atoi(argv[1])) >= 0) return table[index]; // DOUBT
        break;
    case 9: return table[(uintptr_t)block / 16 % 11]; // DOUBT
    case 10: return table[(char *)&index > text ? 0 : 10]; // DOUBT
    case 11:
        if ((char *)&index < text) pointer = NULL;
        return *pointer; // DOUBT
    }
}
