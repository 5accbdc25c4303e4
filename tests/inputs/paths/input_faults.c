// Each case has a fault that only some input leads to. The number of arguments picks the case.
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int table[10];
static int *escaped;

static void lend(int value) {
    int local[2] = {value, value};
    escaped = local;
}

static int depth_of(int *levels, int level) {
    levels[level] = 1; // FAULT stack-buffer-overflow
    return getchar() == '(' ? depth_of(levels, level + 1) : level;
}

static void from_arguments(int which, char *text) {
    char small[8];
    struct {
        char name[6];
        int id;
    } record;
    int n = which < 4 ? atoi(text) : 0;
    char *end, *block;
    switch (which) {
    case 0:
        if (n < 10) table[n] = 1; // FAULT global-buffer-overflow
        break;
    case 1:
        if (n < 1 || n > 50) break;
        block = malloc(n);
        for (int i = 0; i <= n; i++) block[i] = 0; // FAULT heap-buffer-overflow
        break;
    case 2: sprintf(small, "n=%d", n); break; // FAULT stack-buffer-overflow
    case 3:
        block = malloc(4);
        if (n * 3 == 1236) free(block);
        free(block); // FAULT double-free
        break;
    case 4: strcpy(record.name, text); break; // FAULT sub-object-overflow
    case 5:
        strncpy(small, text, sizeof small);
        puts(small); // FAULT stack-buffer-overflow
        break;
    case 6:
        n = (int)strtol(text, &end, 16);
        if (*end == ':' && n >= 0 && n <= 10) table[n]++; // FAULT global-buffer-overflow
        break;
    case 7: *strchr(text, '=') = 0; break; // FAULT null-dereference
    case 8:
        block = strdup(text);
        if (strcmp(block, "--skip") == 0) block += 2;
        free(block); // FAULT bad-free
        break;
    case 9:
        block = malloc(strlen(text));
        strcpy(block, text); // FAULT heap-buffer-overflow
    }
}

static void from_standard_input(int which) {
    char line[40], word[8], *block = NULL;
    int a, b, levels[20];
    size_t size = 0;
    switch (which) {
    case 0:
        for (a = 0; (b = getchar()) != EOF && b != '\n';) line[a++] = (char)toupper(b); // FAULT stack-buffer-overflow
        break;
    case 1:
        if (scanf("%d,%d", &a, &b) == 2 && a >= 0 && a < 5 && b > 0 && b < 7)
            table[a + b] = 0; // FAULT global-buffer-overflow
        break;
    case 2: scanf("%8s", word); break; // FAULT stack-buffer-overflow
    case 3:
        if (fgets(line, sizeof line, stdin) && sscanf(line, "%d %d", &a, &b) == 2 && a == 7 && b > 5 && b < 11)
            table[b] = a; // FAULT global-buffer-overflow
        break;
    case 4: line[fread(line, 1, sizeof line, stdin)] = 0; break; // FAULT stack-buffer-overflow
    case 5:
        if (getline(&block, &size, stdin) > 3) memcpy(block, block + 1, 3); // FAULT param-overlap
        break;
    case 6: depth_of(levels, 0); break;
    case 7:
        if (read(0, word, 2) == 2 && isdigit(word[0])) lend(word[1]), table[0] = *escaped; // FAULT stack-use-after-return
        break;
    case 8:
        escaped = table;
        if (getchar() == 'x') {
            int inner = 1;
            escaped = &inner;
        }
        *escaped = 0; // FAULT stack-use-after-scope
        break;
    case 9: {
        char *blocks[3] = {malloc(1), malloc(1), malloc(1)};
        free(blocks[2]);
        *blocks[(unsigned)getchar() % 3] = 0; // FAULT heap-use-after-free
    }
    }
}

int main(int argc, char **argv) {
    if (argc >= 12)
        from_standard_input(argc - 12);
    else if (argc >= 2)
        from_arguments(argc - 2, argv[1]);
}
