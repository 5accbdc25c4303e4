// expect: clean
// printf and scanf are held to what each conversion really reads and stores.
// flags: -fno-builtin
// options: symbolize=0
// twin: -static
#include "edge.h"

#include <stdarg.h>

static char out[256];

static int print_list(char *buffer, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int length = vsprintf(buffer, format, list);
    va_end(list);
    return length;
}

static void printing(void) {
    char *made;
    READS_STRING("abc", printf("%s\n", p))
    READS_STRING("abc\n", printf(p))
    READS_STRING("abc", HIDDEN(&printf)("%d %s\n", 1, p))
    READS_STRING("abc", fprintf(stdout, "%%%m %-8s\n", p))
    READS_STRING("abc", asprintf(&made, "%s", p))
    READS_STRING("abc", print_list(out, "%f %Lf %lld %*c %s", 1.0, 2.0L, 3LL, 4, 'c', p))
    READS_STRING("abc", printf("%3$s %2$Lf %1$f\n", 1.0, 2.0L, p))
    READS_ONLY("abc", printf("%.3s\n", p))
    READS_ONLY("abc", printf("%1$.*2$s\n", p, 3))
    READS_STRING("abc", printf("%.*s\n", -1, p))
    READS_STRING("abc", printf("%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%1$s%2$s\n", "", p))
    LEGAL("", 0, printf("%s %.0s\n", HIDDEN((char *)NULL), p))
    LEGAL("abc", 3, printf(HIDDEN("%y %d\n"), 1, p))
    WRITES(4, printf("ab%n\n", p))
    WRITES(2, printf("ab%hn\n", p))
    WRITES(8, printf("ab%zn\n", p))
    WRITES(5, sprintf(p, "%d", HIDDEN(1234)))
    WRITES(5, print_list(p, "%d", 1234))
    WRITES(5, snprintf(p, plenty, "%d", 1234))
    WRITES(3, snprintf(p, HIDDEN(3), "%d", 1234))
    EDGE("ab\0??", 5, sprintf(p, "%s%d", p, 12))
    LEGAL("", 0, snprintf(NULL, 0, "%d", 1234))
    LEGAL("", 0, (errno = ENOENT, sprintf(out, "%m")))
    FAULTY("heap-use-after-free", "abc", 4, (free(HIDDEN(p)), sprintf(out, "%s.", p)))
}

static void scanning(void) {
    int number;
    READS_STRING("12 ", sscanf(p, "%d", &number))
    static char painted[5001]; /* the byte that marks scratch memory as unwritten */
    memset(painted, 0xfd, sizeof painted - 1);
    WRITES(sizeof painted, sscanf(painted, "%s", p))
    FAULTY("heap-buffer-overflow", NULL, 8, sscanf(painted, "%s", p))
    WRITES(4, sscanf("12", "%d", p))
    WRITES(1, sscanf("12", "%hhu", p))
    WRITES(8, sscanf("1.5", "%lf", p))
    WRITES(4, sscanf("ab", "%*s%n", p))
    WRITES(4, sscanf("1 abc d", "%d %s", &number, p))
    WRITES(4, sscanf("1 abc", "%2$d %1$s", p, &number))
    WRITES(4, sscanf("abcdef", "%3s", p))
    WRITES(3, sscanf("ab", "%100s", p))
    WRITES(3, sscanf("abcdef", "%3c", p))
    WRITES(4, sscanf("a]%,b", "%[]a%]", p))
    WRITES(4, HIDDEN(&sscanf)("abc", "%s", p))
    WRITES(4, fscanf(STREAM("a\0b c"), "%s", p))
    WRITES(sizeof(char *), sscanf("abc", "%ms", p) + (*(char **)p = NULL, 0))
    LEGAL(NULL, 1, sscanf("1 x", "%d %d %s", &number, p, NULL))
    LEGAL(NULL, 8, sscanf("ab", "%s", p))
    static char long_word[9000];
    memset(long_word, 'w', sizeof long_word - 1);
    WRITES(sizeof long_word, sscanf(long_word, "%s", p))
}

int main(void) {
    printing();
    scanning();
    return missed;
}
