/* The reader of scanf formats, against glibc: a format, and after a null the text to scan. In each dialect,
 * scanf stores only through the arguments that we name, a value of just our size, and text of no more than
 * our size. */
// sources: runtime/libc/scan_format.c
#include "runtime/libc/format_syntax.h"
#include "tests/fuzz/glibc.h"
#include "tests/fuzz/harness.h"

#include <stdint.h>
#include <stdio.h>

enum { MAX_ARGUMENTS = 8, MAX_TEXT = 48, LANE_BYTES = 4 * MAX_TEXT + 16 };

typedef struct {
    const char *function;
    size_t unit;
    bool gnu_allocation;
} Dialect;

static const Dialect dialects[] = {{"__isoc99_vsscanf", 1, false},
                                   {"vsscanf", 1, true},
                                   {"__isoc99_vswscanf", sizeof(wchar_t), false},
                                   {"vswscanf", sizeof(wchar_t), true}};

typedef int Scan(const void *text, const void *format, va_list list);

static int scan_into(const Dialect *dialect, const void *text, const void *format, void *const *pointers) {
    va_list list;
    list_in_memory(list, pointers);
    return ((Scan *)glibc_function(dialect->function))(text, format, list);
}

/* False if nothing is claimed, or an argument is used twice. Unused ones are left with a size of 0. */
static bool read_format(FormatReader reader, ScanConversion *stored) {
    ScanConversion next;
    FormatStep step;
    while ((step = read_scan_conversion(&reader, &next)) == FORMAT_CONVERSION) {
        assert(next.argument >= 0 && next.size > 0);
        if (next.argument >= MAX_ARGUMENTS || stored[next.argument].size) return false;
        stored[next.argument] = next;
    }
    return step == FORMAT_END;
}

/* Raises each extent to the end of what scanf changed in a lane of this paint. */
static void measure(const Dialect *dialect, const void *text, const void *format, char paint,
                    size_t *extents) {
    _Alignas(long double) char lanes[MAX_ARGUMENTS][LANE_BYTES], painted[LANE_BYTES];
    void *pointers[MAX_ARGUMENTS];
    memset(painted, paint, sizeof painted);
    for (size_t i = 0; i < MAX_ARGUMENTS; i++) pointers[i] = memset(lanes[i], paint, LANE_BYTES);
    scan_into(dialect, text, format, pointers);
    for (size_t i = 0; i < MAX_ARGUMENTS; i++)
        while (memcmp(lanes[i] + extents[i], painted, LANE_BYTES - extents[i]) != 0) extents[i]++;
}

static const void *in_units(const char *text, size_t unit) {
    return unit == 1 ? (const void *)text : widen(scratch((strlen(text) + 1) * unit), text);
}

static void compare_stores(const Dialect *dialect, const char *narrow_format, const char *narrow_text) {
    enum { LONG_DOUBLE_BYTES = 10 }; /* the rest is padding */
    const void *format = in_units(narrow_format, dialect->unit), *text = in_units(narrow_text, dialect->unit);
    ScanConversion stored[MAX_ARGUMENTS] = {0};
    FormatReader reader = {.at = format, .unit = dialect->unit, .gnu_allocation = dialect->gnu_allocation};
    if (!read_format(reader, stored)) return;
    size_t extents[MAX_ARGUMENTS] = {0};
    measure(dialect, text, format, 'U', extents);
    measure(dialect, text, format, ~'U', extents);
    for (size_t i = 0; i < MAX_ARGUMENTS; i++) {
        size_t least = stored[i].size == sizeof(long double) ? LONG_DOUBLE_BYTES : stored[i].size;
        assert(extents[i] <= stored[i].size);
        assert(!extents[i] || (stored[i].unit ? extents[i] % stored[i].unit == 0 : extents[i] >= least));
    }
}

static void compare_sets(const char *format, const char *text) {
    for (FormatReader reader = {.at = format, .unit = 1}; format_skip_past(&reader, '%');) {
        ScanDirective directive = read_scan_directive(&reader);
        if (directive.letter != '[') continue;
        char *alone = scratch(strlen(format) + sizeof "%1["), field[2];
        memcpy(stpcpy(alone, "%1["), directive.set, (size_t)(reader.at - directive.set));
        for (const char *at = text; *at; at++)
            assert(scan_set_has(directive.set, (unsigned char)*at) ==
                   (scan_into(dialects, at, alone, (void *[]){field}) == 1));
    }
}

void fuzz(Input input) {
    const char *format = take_string(&input), *text = take_string(&input);
    if (strlen(text) > MAX_TEXT) return;
    for (size_t i = 0; i < sizeof dialects / sizeof *dialects; i++)
        compare_stores(&dialects[i], format, text);
    compare_sets(format, text);
}
