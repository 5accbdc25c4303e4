// Each case is safe for all input, for a reason that lies in the path. The number of arguments picks the case.
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int table[10];

int main(int argc, char **argv) {
    char small[12], line[64], *block = NULL;
    int a = 0, b = 0;
    switch (argc) {
    case 2:
        a = atoi(argv[1]);
        if (a > 0) block = malloc(a);
        if (atoi(argv[1]) > 3) block[3] = block[a - 1] = 0;
        free(block);
        break;
    case 3: sprintf(small, "%d", atoi(argv[1])), puts(small); break;
    case 4:
        if (strlen(argv[1]) + strlen(argv[2]) < sizeof small) puts(strcat(strcpy(small, argv[1]), argv[2]));
        break;
    case 5:
        if (fgets(line, sizeof line, stdin)) line[strcspn(line, "\n")] = 0, snprintf(small, sizeof small, "<%s>", line), puts(small);
        break;
    case 6:
        if (scanf("%d%11s", &a, small) == 2 && (unsigned)a < 10) table[a] = (int)strlen(small);
        break;
    case 7:
        if (isdigit(a = getchar())) table[a - '0']++;
        break;
    case 8:
        if (scanf("%d", &a) == 1 && isdigit(getchar())) table[10] = 0; // the number has taken every digit
        break;
    case 9:
        while (a < 11 && (b = getchar()) != EOF) small[a++] = (char)b;
        small[a] = 0;
        break;
    case 10:
        table[(unsigned)getchar() % 10] = 9;
        table[table[(unsigned)getchar() % 10]] = 1;
        break;
    case 11:
        block = malloc(47);
        *(long *)(((uintptr_t)block + 31) & ~(uintptr_t)31) = 0;
        free(block);
    }
}
