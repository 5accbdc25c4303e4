/* The printf and scanf format readers, on chosen formats, and against glibc's own reader on random ones. */
// sources: runtime/libc/print_format.c runtime/libc/scan_format.c
#include "runtime/libc/format.h"

#include <assert.h>
#include <printf.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_LENGTH 12
#define MAX_ARGUMENTS 64

static FormatReader reader_of(const char *format) {
    return (FormatReader){.at = format, .unit = 1};
}

static PrintConversion last_printed(FormatReader reader) {
    PrintConversion last = {0};
    for (PrintConversion next; read_print_conversion(&reader, &next) == FORMAT_CONVERSION;) last = next;
    return last;
}

static void test_print(void) {
    PrintConversion string = last_printed(reader_of("%% %m %*d %-+8.3s"));
    assert(string.kind == PRINT_STRING && string.argument == 2 && string.precision == 3 && string.unit == 1);
    string = last_printed(reader_of("%3$*1$.*2$ls"));
    assert(string.argument == 2 && string.width_argument == 0 && string.precision_argument == 1);
    assert(string.unit == sizeof(wchar_t));
    assert(last_printed(reader_of("%.s")).precision == 0);
    assert(last_printed(reader_of("%s")).precision == NO_PRECISION);
    assert(last_printed(reader_of("%.99999999999999999999s")).precision == INT32_MAX);
    assert(last_printed(reader_of("%hhn")).unit == 1 && last_printed(reader_of("%jn")).unit == 8);
    assert(last_printed(reader_of("%Lg")).kind == PRINT_LONG_DOUBLE);
    assert(
        last_printed((FormatReader){.at = (const char *)L"\u2525%d%s", .unit = sizeof(wchar_t)}).argument ==
        1);
}

static bool scans(FormatReader reader, int argument, size_t size, size_t unit) {
    ScanConversion last = {0};
    FormatStep step;
    for (ScanConversion next; (step = read_scan_conversion(&reader, &next)) == FORMAT_CONVERSION;)
        last = next;
    return step == FORMAT_END && last.argument == argument && last.size == size && last.unit == unit;
}

static void test_scan(void) {
    assert(scans(reader_of("%d %*d %% %hd"), 1, sizeof(short), 0));
    assert(scans(reader_of("%3$Lf"), 2, sizeof(long double), 0));
    assert(scans(reader_of("%s"), 0, SIZE_MAX, 1));
    assert(scans(reader_of("%7ls"), 0, 8 * sizeof(wchar_t), sizeof(wchar_t)));
    assert(scans(reader_of("%c"), 0, 1, 1));
    assert(scans(reader_of("%5[^]%d]"), 0, 6, 1));
    assert(scans(reader_of("%9m[a-z]"), 0, sizeof(char *), 0));
    assert(scans(reader_of("%as"), 0, sizeof(float), 0));
    assert(scans((FormatReader){.at = "%as", .unit = 1, .gnu_allocation = true}, 0, sizeof(char *), 0));
    ScanConversion conversion;
    FormatReader unclosed = reader_of("%[abc");
    assert(read_scan_conversion(&unclosed, &conversion) == FORMAT_UNKNOWN);
}

static PrintKind kind_of_glibc_type(int type) {
    if (type & PA_FLAG_PTR) return PRINT_COUNT;
    if (type == PA_STRING || type == PA_WSTRING) return PRINT_STRING;
    if (type == PA_DOUBLE) return PRINT_DOUBLE;
    return type == (PA_DOUBLE | PA_FLAG_LONG_DOUBLE) ? PRINT_LONG_DOUBLE : PRINT_WORD;
}

/* Returns how many conversions were compared. Positions let two conversions disagree on one argument. */
static int compare_with_glibc(const char *format) {
    int types[MAX_ARGUMENTS];
    size_t count = parse_printf_format(format, MAX_ARGUMENTS, types);
    FormatReader reader = reader_of(format);
    int compared = 0;
    for (PrintConversion next; read_print_conversion(&reader, &next) == FORMAT_CONVERSION;) {
        if (next.argument == NO_ARGUMENT || strchr(format, '$')) continue;
        assert((size_t)next.argument < count);
        PrintKind kind = kind_of_glibc_type(types[next.argument]);
        assert(next.kind == kind ||
               (next.kind == PRINT_WORD && kind == PRINT_STRING && strpbrk(format, "lLq")));
        compared++;
    }
    return compared;
}

static uint32_t next_random(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1;
    return (uint32_t)(state >> 33);
}

/* Each format ends at an inaccessible page, so a reader that passes the terminator faults. */
static void test_random_formats(void) {
    static const char alphabet[] = "%%%%%%sdnfcSam[]^*.$012-# hlLqzy";
    size_t page = (size_t)getpagesize();
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int protected = mprotect(pages + page, page, PROT_NONE);
    assert(protected == 0);
    int compared = 0;
    for (int round = 0; round < 500000; round++) {
        size_t length = next_random() % MAX_LENGTH;
        char *format = pages + page - 1 - length;
        for (size_t i = 0; i < length; i++) format[i] = alphabet[next_random() % (sizeof alphabet - 1)];
        compared += compare_with_glibc(format);
        FormatReader reader = reader_of(format);
        reader.gnu_allocation = round % 2;
        for (ScanConversion next; read_scan_conversion(&reader, &next) == FORMAT_CONVERSION;)
            assert(next.argument >= 0 && next.size > 0);
    }
    assert(compared > 10000);
}

int main(void) {
    test_print();
    test_scan();
    test_random_formats();
    return 0;
}
