// Hand-written string loops. With SLIP=1, each has one fault.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t length_by_pointer(const char *s) {
    const char *p = s;
    while (*p) p++;
    return p - s;
}

static int length_by_index(const char *s) {
    int n = 0;
    while (s[n] != '\0') n++;
    return n;
}

static void duplicate(const char *s) {
    char *copy = malloc(length_by_pointer(s) + 1 - SLIP), *d = copy;
    while ((*d++ = *s++)) continue; // FAULT
    puts(copy);
    free(copy);
}

static void exact_length(const char *s) {
    char one[1];
    one[length_by_index(s) - strlen(s) + SLIP] = s[length_by_index(s)]; // FAULT
}

static void concatenate(const char *a, const char *b) {
    char both[64];
    if (strlen(a) + strlen(b) >= sizeof both + SLIP) return;
    int i = 0, j;
    for (; a[i]; i++) both[i] = a[i];
    for (j = 0; b[j]; j++) both[i + j] = b[j];
    both[i + j] = 0; // FAULT
    puts(both);
}

static void reverse(char *s) {
    for (int i = -SLIP, j = length_by_index(s) - 1; i < j; i++, j--) {
        char c = s[i]; // FAULT
        s[i] = s[j];
        s[j] = c;
    }
    puts(s);
}

static void trim(void) {
    char line[100], *start = line;
    if (!fgets(line, sizeof line, stdin)) return;
    while (isspace((unsigned char)*start)) start++;
    char *end = start + strlen(start);
    while (end > start && isspace((unsigned char)end[-1 - SLIP])) end--; // FAULT
    *end = 0;
    memmove(line, start, end - start + 1);
    puts(line);
}

static void tokenize(void) {
    char line[128], *words[8];
    int count = 0;
    if (!fgets(line, sizeof line, stdin)) return;
    for (char *p = line; *p && count < 8 + SLIP;) {
        while (*p == ' ') p++;
        if (!*p) break;
        words[count++] = p; // FAULT
        while (*p && *p != ' ') p++;
        if (*p) *p++ = 0;
    }
    for (int i = 0; i < count; i++) puts(words[i]);
}

static void split(void) {
    char line[128], word[16];
    while (fgets(line, sizeof line, stdin))
        for (char *token = strtok(line, " \n"); token; token = strtok(NULL, " \n"))
            if (strlen(token) < sizeof word + SLIP) puts(strcpy(word, token)); // FAULT
}

static void escape(const char *s) {
    char *out = malloc(2 * strlen(s) + 1 - SLIP), *d = out;
    for (; *s; s++) {
        if (*s == '"') *d++ = '\\';
        *d++ = *s;
    }
    *d = 0; // FAULT
    puts(out);
    free(out);
}

static void read_characters(void) {
    char line[32];
    int c, n = 0, digits[10 - SLIP] = {0};
    while ((c = getchar()) != EOF && c != '\n')
        if (n < 31) line[n++] = c;
    line[n] = 0;
    for (int i = 0; line[i]; i++)
        if (isdigit((unsigned char)line[i])) digits[line[i] - '0'] = 1; // FAULT
}

static void truncate_copy(const char *s) {
    struct {
        int id;
        char name[16], note[8];
    } record;
    strncpy(record.name, s, sizeof record.name);
    record.name[15] = SLIP;
    snprintf(record.note, sizeof record.note, "%d", rand());
    puts(record.note);
    puts(record.name); // FAULT
}

static void format(const char *a, const char *b) {
    char *path = malloc(strlen(a) + strlen(b) + 2 - SLIP);
    sprintf(path, "%s/%s", a, b); // FAULT
    char *slash = strchr(path, '/');
    if (slash) puts(slash + 1);
    free(path);
}

static void beyond_terminator(void) {
    char text[8];
    memset(text, 'x', sizeof text);
    text[2] = 0;
    text[6] = SLIP;
    text[2] = 'y';
    puts(text); // FAULT
}

static void every_argument(char **argv) {
    for (char **p = argv; *p; p++) putchar((*p)[strlen(*p) + SLIP]); // FAULT
}

int main(int argc, char **argv) {
    if (argc < 3) return 1;
    switch (rand()) {
    case 0: duplicate(argv[1]); break;
    case 1: exact_length(argv[1]); break;
    case 2: concatenate(argv[1], argv[2]); break;
    case 3: reverse(argv[argc - 1]); break;
    case 4: trim(); break;
    case 5: tokenize(); break;
    case 6: split(); break;
    case 7: escape(argv[1]); break;
    case 8: read_characters(); break;
    case 9: truncate_copy(argv[1]); break;
    case 10: format(argv[1], argv[2]); break;
    case 11: beyond_terminator(); break;
    case 12: every_argument(argv); break;
    }
}
