// expect: clean
// Block and string functions are reported from the first byte that they really access out of bounds.
// flags: -fno-builtin
// options: symbolize=0
// twin: -fbuiltin
#include "edge.h"

#include <strings.h>

static char out[64];

static int by_byte(const void *a, const void *b) {
    return *(const char *)a - *(const char *)b;
}

static void blocks(void) {
    void *(*copy)(void *, const void *, size_t) = HIDDEN(&memcpy);
    WRITES(4, copy(p, "abcd", 4))
    READS_ONLY("abcd", copy(out, p, 4) == out)
    WRITES(4, HIDDEN(&memset)(p, 'x', 4))
    WRITES(4, HIDDEN(&mempcpy)(p, "abcd", 4))
    WRITES(4, (HIDDEN(&bcopy)("abcd", p, 4), 0))
    READS_ONLY("abcd", HIDDEN(&memcmp)(p, "xbcd", 4) < 0)
    READS_ONLY("abcd", memchr(p, 'd', plenty))
    READS_ONLY("abcd", memchr(p, 'x', HIDDEN(4)))
    READS_ONLY("abcd", rawmemchr(p, 'd'))
    READS_ONLY("abcd", memrchr(p, 'a', 4))
    READS_ONLY("abcd", memmem(p, 4, "cd", 2))
    READS_ONLY("abc:", memccpy(out, p, ':', plenty) == out + 4)
    WRITES(3, memccpy(p, "ab:cd", ':', plenty))
    READS_ONLY("dbca", (qsort(p, 4, 1, by_byte), 0))
    READS_ONLY("abcde", HIDDEN(&bsearch)("c", p, HIDDEN(9), 1, by_byte))
}

static void copies(void) {
    READS_STRING("abc", strlen(p))
    READS_STRING("abc", HIDDEN(&strlen)(p))
    READS_STRING("abc", strnlen(p, plenty))
    READS_ONLY("abc", strnlen(p, 3))
    WRITES(4, strcpy(p, HIDDEN("abc")))
    WRITES(4, stpcpy(p, HIDDEN("abc")))
    READS_STRING("abc", strcpy(out, p) == out)
    WRITES(6, strncpy(p, HIDDEN("abc"), 6))
    WRITES(2, stpncpy(p, HIDDEN("abc"), 2))
    READS_ONLY("abc", strncpy(out, p, 3) == out)
    EDGE("ab\0??", 5, strcat(p, HIDDEN("cd")))
    EDGE("ab\0??", 5, strncat(p, HIDDEN("cdef"), 2))
    READS_ONLY("cd", strlen(strncat(strcpy(out, "ab"), p, 2)))
    READS_STRING("abc", *strdup(p))
    READS_ONLY("abc", *strndup(p, 3))
    WRITES(4, strxfrm(p, "abc", plenty))
}

static void searches(void) {
    READS_STRING("abc", strcmp(p, HIDDEN("abc")))
    READS_ONLY("abc", strcmp(HIDDEN("abx, and more"), p) > 0)
    READS_ONLY("abc", strncmp(p, HIDDEN("abcd"), 3))
    READS_STRING("abc", strncmp(p, HIDDEN("abc"), plenty))
    READS_ONLY("aBc", strcasecmp(p, HIDDEN("Abd")) < 0)
    READS_ONLY("aBc", strncasecmp(p, HIDDEN("AbC"), 3))
    READS_STRING("abc", strcoll(p, "abc"))
    READS_STRING("abc", strchr(p, 'x'))
    READS_ONLY("abc", strchr(p, 'c'))
    READS_STRING("abc", strchrnul(p, 'x'))
    READS_STRING("abc", strrchr(p, 'a'))
    READS_ONLY("abc", strpbrk(p, "xc"))
    READS_ONLY("abc", strstr(p, "bc"))
    READS_STRING("abc", strstr(p, "xy"))
    READS_STRING("bc", strstr(HIDDEN("abc"), p) != NULL)
    READS_ONLY("aab", strspn(p, "a"))
    READS_STRING("abc", strcspn(p, ",;"))
    READS_ONLY(" ab,", strtok(p, " ,"))
    READS_STRING("a b", (strtok(p, " "), strtok(NULL, " ")))
    char *cursor;
    READS_STRING("a b", (strtok_r(p, " ", &cursor), strtok_r(NULL, " ", &cursor)))
    READS_STRING("a:b", (cursor = p, strsep(&cursor, ":"), strsep(&cursor, ":")))
}

static void numbers(void) {
    char *end;
    READS_ONLY("123 ", strtol(p, NULL, 10))
    READS_ONLY("ff,", (strtoull(p, &end, 16), end))
    READS_ONLY("  -x", (strtol(p, &end, 10), end))
    READS_STRING("99999999999999999999", strtol(p, NULL, 10))
    LEGAL("12", 2, (end = NULL, strtol(p, &end, HIDDEN(99)), end))
    READS_ONLY("2.5;", strtod(p, NULL) * 2)
    READS_ONLY("2.5;", strtold(p, NULL) * 2)
    READS_ONLY("42\n", atoi(p))
    READS_ONLY("1e2\n", atof(p))
    WRITES(sizeof end, strtol("7", p, 10) + (*(char **)p = NULL, 0))
}

static void misuse(void) {
    char *rest;
    FAULTY("param-overlap", "abcdef", 7, HIDDEN(&memcpy)(p, p + 1, 2))
    LEGAL("abcdef", 7, HIDDEN(&memcpy)(p, p + 2, 2))
    LEGAL("abcdef", 7, HIDDEN(&memcpy)(p, p, 7))
    FAULTY("param-overlap", "abcdef", 7, strcpy(p, p + 3))
    LEGAL("abcdef", 7, strcpy(p, p + 4))
    FAULTY("param-overlap", "abcdef", 7, strncpy(p + 1, p, 2))
    FAULTY("param-overlap", "ab\0???", 7, strcat(p, p))
    LEGAL("ab\0???", 7, strncat(p, p, 2))
    FAULTY("heap-use-after-free", "abc", 4, (free(HIDDEN(p)), strchr(p, 'a')))
    FAULTY("heap-use-after-free", "a b", 4, (strtok_r(p, " ", &rest), free(HIDDEN(p)), strtok_r(NULL, " ", &rest)))
    FAULTY("null-dereference", "", 1, strcmp(p, HIDDEN((char *)NULL)))
    LEGAL("", 0, strncmp(p, HIDDEN((char *)NULL), HIDDEN(0)))
    size_t large = 1 << 20;
    FAULTY("heap-buffer-overflow", NULL, large, strlen(p))
    FAULTY("heap-buffer-overflow", NULL, large, strchr(p, 'x'))
}

int main(void) {
    blocks();
    copies();
    searches();
    numbers();
    misuse();
    return missed;
}
