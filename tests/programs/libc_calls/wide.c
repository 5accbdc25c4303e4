// expect: clean
// Wide and multibyte functions count in characters, and are held to bytes.
// flags: -fno-builtin
// options: symbolize=0
#include "edge.h"

#include <locale.h>
#include <wchar.h>

#define WIDE(count) ((count) * sizeof(wchar_t))

int main(void) {
    static wchar_t wide[64];
    static char narrow[64];
    wchar_t *cursor;
    const char *source;
    if (!setlocale(LC_ALL, "C.UTF-8")) return 2;
    READS_STRING(L"abc", wcslen(p))
    READS_ONLY(L"abc", wcsnlen(p, 3))
    WRITES(WIDE(4), wcscpy(p, L"abc"))
    WRITES(WIDE(4), wcpcpy(p, L"abc"))
    WRITES(WIDE(5), wcsncpy(p, L"abc", 5))
    EDGE(L"a\0?", WIDE(3), wcscat(p, L"b"))
    WRITES(WIDE(3), wmemset(p, L'x', 3))
    READS_ONLY(L"abc", wmemchr(p, L'c', plenty))
    READS_STRING(L"abc", wcscmp(p, L"abc"))
    READS_ONLY(L"abc", wcsncasecmp(p, L"ABC", 3))
    READS_STRING(L"abc", wcschr(p, L'x'))
    READS_STRING(L"a b", (wcstok(p, L" ", &cursor), wcstok(NULL, L" ", &cursor)))
    READS_STRING(L"12", wcstol(p, NULL, 10))
    WRITES(WIDE(3), mbstowcs(p, "\u00e9\u20ac", plenty))
    WRITES(WIDE(2), mbstowcs(p, "abc", 2))
    READS_STRING("abc", mbstowcs(NULL, p, 0))
    READS_ONLY("abc", mbstowcs(wide, p, 3))
    WRITES(6, wcstombs(p, L"\u00e9\u20ac", plenty))
    READS_ONLY(L"\u00e9\u00e9", wcstombs(narrow, p, 4))
    WRITES(WIDE(3), (source = "ab", mbsrtowcs(p, &source, plenty, NULL)))
    READS_STRING("ab", (source = p, mbsrtowcs(wide, &source, 64, NULL)))
    READS_ONLY("ab", (source = p, mbsnrtowcs(wide, &source, 2, 64, NULL)))
    WRITES(3, wctomb(p, L'\u20ac'))
    WRITES(2, wcrtomb(p, L'\u00e9', NULL))
    READS_ONLY("a", mbtowc(wide, p, MB_CUR_MAX))
    READS_ONLY("\u20ac", mbrtowc(wide, p, 3, NULL))
    WRITES(WIDE(1), mbtowc(p, "a", 1))
    WRITES(WIDE(6), swprintf(p, plenty, L"%d%ls", 123, L"ab"))
    READS_STRING("ab", swprintf(wide, 64, L"%s", p))
    READS_ONLY(L"ab", swprintf(wide, 64, L"%.2ls", p))
    READS_ONLY(L"\u00e9\u00e9", snprintf(narrow, 64, "%.4ls", p))
    WRITES(WIDE(3), swscanf(L"ab c", L"%ls", p))
    WRITES(3, swscanf(L"\u00e9 c", L"%s", p))
    WRITES(WIDE(4), fgetws(p, plenty, STREAM("ab\ncd")))
    return missed;
}
