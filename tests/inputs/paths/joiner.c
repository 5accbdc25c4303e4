// Joins a line that ends in a full stop with the next. Both errors depend on the lengths of lines, and the
// inner loop never ends once it is entered.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void remove_newline(char *line) {
    char *newline = strrchr(line, '\n');
    if (newline == NULL) exit(1);
    *newline = 0;
}

static void join(char *end) {
    char next[BUFSIZ], *start;
    if (!fgets(next, BUFSIZ, stdin)) return;
    remove_newline(next);
    *end++ = ' ';
    for (start = next; *start == ' '; ++start) continue;
    strcpy(end, start); // FAULT stack-buffer-overflow
}

int main(void) {
    char line[BUFSIZ], *end;
    while (fgets(line, BUFSIZ, stdin)) {
        remove_newline(line);
        for (end = line; *end; ++end) continue;
        while (*--end == ' ') continue; // FAULT stack-buffer-overflow
        while (*end == '.') join(end + 1);
    }
}
