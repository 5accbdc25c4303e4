// expect: clean
// Walks a long text piece by piece. A check that measured the rest of it at each call would never finish.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PIECES 2000000

int main(void) {
    char *text = malloc(PIECES * 3 + 2), *end = text;
    for (int i = 0; i < PIECES; i++) end = stpcpy(end, "12,");
    end[1] = '?';
    long sum = 0;
    for (char *at = text; *at; at = strchr(at, ',') + 1)
        sum += atoi(at) + strtol(at, NULL, 10) + strspn(at, "12") + (strcmp(at, "13") < 0) + (strstr(at, "2,") - at);
    for (char *token = strtok(text, ","); token; token = strtok(NULL, ",")) sum++;
    printf("%ld\n", sum);
    free(text);
    return 0;
}
