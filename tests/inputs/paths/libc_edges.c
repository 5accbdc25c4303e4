/* Rare inputs that a proof must cover, and results that libc never gives. The search of this finishes. */
#include <errno.h>
#include <error.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static char table[4];

static int zero_in_a_word(void) {
    char word[10];
    if (scanf("%9s", word) != 1) return 0;
    return word[strlen(word) - 1]; // FAULT stack-buffer-overflow
}

static int end_after_a_number(void) {
    int number;
    if (scanf("%d", &number) != 1) return 0;
    int ended = feof(stdin);
    scanf("%d", &number);
    return table[4 * ended]; // FAULT global-buffer-overflow
}

static int failure_to_read(void) {
    if (getchar() != EOF) return 0;
    return table[4 * !feof(stdin)]; // DOUBT
}

static int prefix_and_precision(int number) {
    char text[6];
    return sprintf(text, "%#.5x", number & 15); // DOUBT
}

static int full_member(void) {
    struct {
        char name[4];
    } record;
    FILE *file = fopen("records", "r");
    if (!file || fread(&record, sizeof record, 1, file) != 1) return 0;
    size_t length = strnlen(record.name, sizeof record.name);
    return table[length]; // DOUBT
}

static int compare(const void *a, const void *b) {
    table[*(const int *)a == 0 && *(const int *)b == 2 ? 4 : 0] = 0; // FAULT global-buffer-overflow
    return *(const int *)a - *(const int *)b;
}

static int pairs_that_are_compared(void) {
    int numbers[] = {1, 0, 2};
    qsort(numbers, 3, sizeof *numbers, compare);
    return 0;
}

static int reason_for_a_failure(const char *name, size_t size) {
    int reasonless = !fopen(name, "r") && errno == 0 && !*name;
    errno = 0;
    if (size == 0 &&
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED)
        reasonless |= errno == 0;
    return table[4 * reasonless]; // SAFE
}

static int second_reading(const char *name) {
    FILE *file = fopen(name, "r");
    if (!file || (unsigned)fgetc(file) >= sizeof table) return 0;
    fclose(file);
    file = fopen(name, "r");
    return file ? table[fgetc(file)] : 0;
}

static int exits(int index) {
    if (index >= 4) error(1, 0, "too large");
    return table[index]; // SAFE
}

static int is_replaced(int index) {
    if (index >= 4) execlp("true", "true", NULL);
    return table[index]; // DOUBT
}

static int division_traps(int dividend, int divisor) {
    if (dividend >= 0 || divisor != -1) return 0;
    int quotient = dividend / divisor;
    return quotient < 4 ? table[quotient] : 0;
}

int main(int argc, char **argv) {
    if (argc < 2) return 0;
    switch (rand()) {
    case 0: return zero_in_a_word();
    case 1: return end_after_a_number();
    case 2: return failure_to_read();
    case 3: return prefix_and_precision(rand());
    case 4: return full_member();
    case 5: return pairs_that_are_compared();
    case 6: return reason_for_a_failure(argv[1], rand());
    case 7: return second_reading(argv[1]);
    case 8: return exits(rand());
    case 9: return is_replaced(rand());
    default: return division_traps(-rand() - 1, -rand());
    }
}
