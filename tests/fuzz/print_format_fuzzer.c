/* The reader of printf formats, against glibc. The types must be those of parse_printf_format. Given just the
 * bytes that we say it touches, printf must not fault, and must print as it does for the format that we read.
 */
// sources: runtime/libc/print_format.c
#include "runtime/base/address.h"
#include "runtime/libc/format.h"
#include "runtime/report/text.h"
#include "tests/fuzz/glibc.h"
#include "tests/fuzz/harness.h"

#include <errno.h>
#include <printf.h>
#include <stdio.h>
#include <sys/mman.h>

enum { MAX_ARGUMENTS = 12, MAX_AMOUNT = 200, STAR_VALUE = 3, TEXT_LENGTH = 5 };

/* What the format does with an argument. One that has neither use is skipped as a word. */
typedef struct {
    bool is_amount, is_printed;
    PrintConversion conversion;
} Use;

typedef struct {
    Use uses[MAX_ARGUMENTS];
    int count;
    bool has_position;
    Text respelled;
} Reading;

/* ---- Reading ---- */

static Use *claim(Reading *reading, int argument) {
    if (argument >= MAX_ARGUMENTS) return NULL;
    if (argument >= reading->count) reading->count = argument + 1;
    Use *use = &reading->uses[argument];
    return use->is_amount || use->is_printed ? NULL : use;
}

/* False if the call could not be made: it is too large, or uses an argument twice. */
static bool note(Reading *reading, const PrintConversion *conversion) {
    const int amounts[] = {conversion->width_argument, conversion->precision_argument};
    for (size_t i = 0; i < 2; i++) {
        if (amounts[i] == NO_ARGUMENT) continue;
        Use *use = claim(reading, amounts[i]);
        if (!use) return false;
        use->is_amount = true;
    }
    /* An h on what is no integer is undefined, and changes what glibc makes of a later L. */
    if (conversion->size == SIZE_SHORT && !strchr("diouxXbBn", conversion->letter)) return false;
    if (conversion->width > MAX_AMOUNT || conversion->precision > MAX_AMOUNT) return false;
    if (conversion->argument == NO_ARGUMENT) return !conversion->has_position;
    /* Where only some conversions have positions, the meaning of L depends on their order. */
    if (reading->has_position && !conversion->has_position && conversion->size == SIZE_LONG_LONG)
        return false;
    Use *use = claim(reading, conversion->argument);
    if (use) *use = (Use){.is_printed = true, .conversion = *conversion};
    return use && (conversion->letter != 's' || conversion->kind == PRINT_STRING);
}

static void spell_position(Reading *reading, int argument) {
    if (reading->has_position && argument != NO_ARGUMENT)
        text_format(&reading->respelled, "%d$", argument + 1);
}

static void spell_amount(Reading *reading, int amount, int argument) {
    if (argument != NO_ARGUMENT) text_add_raw(&reading->respelled, "*");
    spell_position(reading, argument);
    if (amount > 0) text_format(&reading->respelled, "%d", amount);
}

static void spell(Reading *reading, const PrintConversion *conversion) {
    static const char flags[] = "-+ #0'", *const sizes[] = {"hh", "h", "", "l", "ll"};
    Text *text = &reading->respelled;
    text_add_raw(text, "%");
    spell_position(reading, conversion->argument);
    for (unsigned i = 0; flags[i]; i++)
        if (conversion->flags & 1U << i) text_add_byte(text, (unsigned char)flags[i]);
    spell_amount(reading, conversion->width, conversion->width_argument);
    if (conversion->precision != NO_PRECISION || conversion->precision_argument != NO_ARGUMENT)
        text_add_raw(text, ".");
    spell_amount(reading, conversion->precision, conversion->precision_argument);
    text_add_raw(text, conversion->kind == PRINT_LONG_DOUBLE ? "L" : sizes[conversion->size]);
    text_add_byte(text, (unsigned char)conversion->letter);
}

/* The wide reader must keep step with the narrow one. */
static bool read_format(const char *format, Reading *reading) {
    const wchar_t *wide_format = widen(scratch((strlen(format) + 1) * sizeof(wchar_t)), format);
    FormatReader reader = {.at = format, .unit = 1};
    FormatReader wide = {.at = (const char *)wide_format, .unit = sizeof(wchar_t)};
    PrintConversion conversion, twin;
    for (;;) {
        for (const char *at = reader.at; *at && *at != '%'; at++)
            text_add_byte(&reading->respelled, (unsigned char)*at);
        FormatStep step = read_print_conversion(&reader, &conversion),
                   wide_step = read_print_conversion(&wide, &twin);
        assert(step == wide_step && reader.at - format == (const wchar_t *)wide.at - wide_format);
        if (step != FORMAT_CONVERSION) return step == FORMAT_END;
        assert(conversion.kind == twin.kind && conversion.argument == twin.argument);
        if (!note(reading, &conversion)) return false;
        spell(reading, &conversion);
    }
}

static bool has_position(const char *format) {
    FormatReader reader = {.at = format, .unit = 1};
    for (PrintConversion next; read_print_conversion(&reader, &next) == FORMAT_CONVERSION;)
        if (next.has_position) return true;
    return false;
}

/* ---- Types ---- */

static PrintKind kind_of_type(int type) {
    if (type & PA_FLAG_PTR) return PRINT_COUNT;
    if (type == PA_STRING || type == PA_WSTRING) return PRINT_STRING;
    if (type == PA_DOUBLE) return PRINT_DOUBLE;
    return type == (PA_DOUBLE | PA_FLAG_LONG_DOUBLE) ? PRINT_LONG_DOUBLE : PRINT_WORD;
}

static void compare_types(const char *format, const Reading *reading) {
    int types[MAX_ARGUMENTS] = {0};
    size_t count = parse_printf_format(format, MAX_ARGUMENTS, types);
    assert(count == (size_t)reading->count);
    for (size_t i = 0; i < count; i++) assert(kind_of_type(types[i]) == reading->uses[i].conversion.kind);
}

/* ---- Printing ---- */

/* The last bytes of this argument's page, after which nothing is mapped. */
static char *before_guard(int argument, size_t size) {
    static char *pages[MAX_ARGUMENTS];
    if (!pages[argument]) {
        pages[argument] =
            mmap(NULL, 2 * PAGE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        mprotect(pages[argument] + PAGE_BYTES, PAGE_BYTES, PROT_NONE);
    }
    return pages[argument] + PAGE_BYTES - size;
}

/* With a precision, it has no terminator. */
static const char *string_for(const PrintConversion *conversion) {
    int precision = conversion->precision_argument == NO_ARGUMENT ? conversion->precision : STAR_VALUE;
    size_t length = precision == NO_PRECISION ? TEXT_LENGTH : (size_t)precision, unit = conversion->unit;
    size_t size = (length + (precision == NO_PRECISION)) * unit;
    char *string = memset(before_guard(conversion->argument, size), 0, size);
    for (size_t i = 0; i < length; i++) string[i * unit] = 'x';
    return string;
}

/* An integer prints differently at each size, and a count starts with no byte that printf would leave. */
static char *push(char *end, const Use *use) {
    const PrintConversion *conversion = &use->conversion;
    long word = use->is_amount ? STAR_VALUE : 0x100010141;
    if (conversion->kind == PRINT_DOUBLE) return mempcpy(end, &(double){2.5}, sizeof(double));
    if (conversion->kind == PRINT_LONG_DOUBLE)
        return mempcpy((char *)align_up((uintptr_t)end, sizeof(long double)), &(long double){2.5L},
                       sizeof(long double));
    if (conversion->kind == PRINT_STRING) word = (long)string_for(conversion);
    if (conversion->kind == PRINT_COUNT)
        word = (long)memset(before_guard(conversion->argument, conversion->unit), -1, conversion->unit);
    return mempcpy(end, &word, sizeof word);
}

static int print(char *output, const char *format, const Reading *reading) {
    static int (*real_vsnprintf)(char *, size_t, const char *, va_list);
    if (!real_vsnprintf) real_vsnprintf = glibc_function("vsnprintf");
    long double memory[MAX_ARGUMENTS];
    char *end = (char *)memory;
    for (int i = 0; i < reading->count; i++) end = push(end, &reading->uses[i]);
    va_list list;
    list_in_memory(list, memory);
    errno = EDOM;
    int length = real_vsnprintf(output, BUFSIZ, format, list);
    for (int i = 0; length >= 0 && i < reading->count; i++) {
        const PrintConversion *conversion = &reading->uses[i].conversion;
        if (conversion->kind == PRINT_COUNT && conversion->unit > 1) assert(*before_guard(i, 1) != -1);
    }
    return length;
}

void fuzz(Input input) {
    const char *format = take_string(&input);
    size_t capacity = 8 * strlen(format) + 1;
    Reading reading = {.has_position = has_position(format),
                       .respelled = text_in(scratch(capacity), capacity)};
    if (!read_format(format, &reading)) return;
    compare_types(format, &reading);
    char *output = scratch(BUFSIZ), *expected = scratch(BUFSIZ);
    int length = print(output, format, &reading),
        expected_length = print(expected, reading.respelled.bytes, &reading);
    assert(length == expected_length && (length < 0 || memcmp(output, expected, BUFSIZ) == 0));
}
