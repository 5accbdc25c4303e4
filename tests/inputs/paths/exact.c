// A program without input that tests the search against the machine: a wrong value leads to an error. With
// -DAT_END it has a fault after all its work.
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static int *volatile nowhere;
#define EXPECT(condition) ((condition) ? 0 : *nowhere)

static volatile int three = 3;
static __thread int own[4];
static jmp_buf out;

struct triple {
    const char *text;
    long a, b;
};

static void numbers(void) {
    typedef int Four __attribute__((vector_size(16)));
    Four v = {1, 2, three, 4};
    v = v * v + __builtin_shufflevector(v, v, 3, 2, 1, 0);
    EXPECT(v[three] == 17 && ((long __attribute__((vector_size(16))))v)[0] == (7L << 32 | 5));
    EXPECT((int)(sqrt(three * 3.0) * 1.5f + 0.25) == 4 && (long)(three * 0.5L * 4) == 6 && floor(-0.5 * three) == -2);
    EXPECT(!isnan(three * 1.0) && (uint64_t)(((unsigned __int128)three << 100) / 3 >> 99) == 2);
    int sum;
    EXPECT(__builtin_add_overflow(INT32_MAX, three, &sum) && !__builtin_mul_overflow(-three, 5, &sum) && sum == -15);
    EXPECT(-7 / three == -2 && -7 % three == -1 && __builtin_clz(three) == 30 && __builtin_popcount(three) == 2);
    EXPECT(__builtin_bswap32(three) == 3 << 24 && __builtin_rotateright32(three, 1) == 0x80000001);
    atomic_int counter = 1;
    int expected = 4;
    EXPECT(atomic_fetch_add(&counter, three) == 1 && atomic_compare_exchange_strong(&counter, &expected, 9) && counter == 9);
    own[three] = 5;
    EXPECT(own[3] == 5);
}

static long weigh(int count, ...) {
    va_list list;
    va_start(list, count);
    long sum = 0;
    while (count--) {
        struct triple triple = va_arg(list, struct triple);
        sum += triple.text[triple.a] + (long)va_arg(list, double) + (long)va_arg(list, long double);
    }
    va_end(list);
    return sum;
}

static void fall(int depth) {
    int array[depth + 1];
    array[depth] = depth;
    if (depth == 5) longjmp(out, array[depth]);
    fall(depth + 1);
}

static int by_value(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static void control(void) {
    struct triple triple = {"abc", 1, 0};
    EXPECT(weigh(2, triple, 1.0, 2.0L, triple, 3.0, 4.0L) == 2 * 'b' + 10);
    int thrown = setjmp(out);
    if (!thrown) fall(0);
    EXPECT(thrown == 5);
    static void *const labels[] = {&&wrong, &&right};
    goto *labels[three & 1];
wrong:
    EXPECT(0);
right:;
    int values[37];
    for (int i = 0; i < 37; i++) values[i] = i * 10 % 37;
    qsort(values, 37, sizeof *values, by_value);
    for (int i = 0; i < 37; i++) EXPECT(values[i] == i && bsearch(&i, values, 37, sizeof i, by_value) == values + i);
}

static void memory(void) {
    char *block = calloc(1000, 1), *inner = block + 600;
    memset(block + 100, 'x', 500);
    memmove(block + 101, block + 99, 400);
    EXPECT(block[101] == 0 && block[102] == 'x' && strlen(block + 102) == 498);
    char *moved = realloc(block, 5000);
    inner += moved - block;
    EXPECT(inner[-1] == 'x' && *inner == 0);
    union {
        char *pointer;
        unsigned char bytes[8];
    } from = {inner}, to;
    for (int i = 0; i < 8; i++) to.bytes[i] = from.bytes[i];
    EXPECT(to.pointer[-1] == 'x' && *(char *)((((uintptr_t)inner | 1) ^ (uintptr_t)&to) ^ (uintptr_t)&to) == 0);
    char *other = calloc(1, 8);
    EXPECT(*(char *)(uintptr_t)(moved + (other - moved)) == 0);
    struct {
        int length;
        char text[4];
    } *longer = (void *)moved;
    EXPECT(longer->text[three * 40] == 'x');
    free(other);
    free(moved);
}

static void text(void) {
    char buffer[64], word[8], *end, *made;
    int a, b;
    double real;
    EXPECT(snprintf(buffer, 12, "%-4s|%03d|%*.*f|%c", "ab", three, 6, 2, 1.5, 'z') == 17 && !strcmp(buffer, "ab  |003|  "));
    EXPECT(asprintf(&made, "%#lx %hhd%%", 255L, 257) == 7 && !memcmp(made, "0xff 1%", 8));
    free(made);
    EXPECT(sscanf(" 12,0x1f ab9 2.5", "%d,%i %[a-z]%*d%lf", &a, &b, word, &real) == 4 && a + b == 43 && real == 2.5);
    EXPECT(sscanf("12345", "%2d%d", &a, &b) == 2 && b == 345 && sscanf(" ", "%d", &a) == EOF && !strcmp(word, "ab"));
    errno = 0;
    EXPECT(strtol("99999999999999999999z", &end, 10) == INT64_MAX && errno == ERANGE && *end == 'z' && atoi(" -4") == -4);
    strcpy(buffer, ",one,,two");
    EXPECT(strtok(buffer, ",") == buffer + 1 && strtok(NULL, ",") == buffer + 6 && !strtok(NULL, ","));
    strncat(strcpy(buffer, "a.b"), ".cde", 2);
    EXPECT(strrchr(buffer, '.') == buffer + 3 && strstr(buffer, "b.") == buffer + 2 && strspn(buffer, "a.") == 2);
    EXPECT(!strncasecmp(buffer, "A.Bx", 3) && strcmp(buffer, "b") < 0 && !memchr(buffer, 'c', 4) && strnlen(buffer, 2) == 2);
    EXPECT(isalpha('a' + three) && !isspace(three) && toupper('a' + three) == 'D');
    wchar_t wide[8];
    EXPECT(wcslen(wcscat(wcscpy(wide, L"ab"), L"cd")) == 4 && wcschr(wide, L'c') == wide + 2);
    FILE *file = fmemopen("ab\ncd", 5, "r");
    EXPECT(fgets(word, 8, file) && !strcmp(word, "ab\n") && fgetc(file) == 'c' && fread(word, 1, 8, file) == 1 && feof(file));
    fclose(file);
}

static void last(void) {
#ifdef AT_END
    own[three + 1] = 0; // FAULT global-buffer-overflow
#endif
}

int main(void) {
    atexit(last);
    numbers();
    control();
    memory();
    text();
    exit(0);
}
