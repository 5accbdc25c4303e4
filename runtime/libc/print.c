/* runtime/libc/print.c: checks what printf reads and writes through its arguments, and into its buffer. */
#include "runtime/libc/format.h"
#include "runtime/libc/formatted.h"
#include "runtime/libc/multibyte.h"
#include "runtime/libc/text.h"

#include <errno.h>

#define MAX_PRINTED 128 /* in a format with positions, later arguments go unchecked */
#define MAX_FOLLOWED 16 /* conversions that are held at a time */

/* vsnprintf under a name that no program replaces. With a flag of zero it adds no checks of its own. */
int __vsnprintf_chk(char *buffer, size_t limit, int flag, size_t capacity, const char *format, va_list list);

/* Positions can come in any order, so no argument can be fetched until the whole format is read. */
typedef struct {
    uint8_t kind[MAX_PRINTED]; /* a PrintKind */
    Word value[MAX_PRINTED];
    int needed; /* how many of them lead up to the last one that a check uses */
    PrintConversion followed[MAX_FOLLOWED];
    size_t followed_count;
    FormatReader rest; /* after the last conversion in `followed`, once that is full */
} Printed;

static bool is_followed(const PrintConversion *conversion) {
    return conversion->kind >= PRINT_STRING && conversion->argument < MAX_PRINTED &&
           conversion->precision_argument < MAX_PRINTED;
}

static void read_format(FormatReader reader, Printed *printed) {
    memset(printed->kind, PRINT_WORD, sizeof printed->kind);
    printed->needed = 0;
    printed->followed_count = 0;
    PrintConversion conversion;
    FormatStep step;
    bool in_order = true;
    while ((step = read_print_conversion(&reader, &conversion)) == FORMAT_CONVERSION) {
        if (conversion.argument == NO_ARGUMENT) continue;
        in_order &= conversion.argument == reader.next_argument - 1;
        if (conversion.argument < MAX_PRINTED) printed->kind[conversion.argument] = conversion.kind;
        if (!is_followed(&conversion)) continue;
        if (conversion.argument >= printed->needed) printed->needed = conversion.argument + 1;
        if (conversion.precision_argument >= printed->needed)
            printed->needed = conversion.precision_argument + 1;
        if (printed->followed_count == MAX_FOLLOWED) continue;
        printed->followed[printed->followed_count++] = conversion;
        printed->rest = reader;
    }
    /* The part that could not be read may give a type to an argument that comes before one of ours. */
    if (step == FORMAT_UNKNOWN && !in_order) printed->followed_count = 0;
}

FOLDED Word fetch(va_list *list, PrintKind kind) {
    if (kind == PRINT_DOUBLE)
        (void)va_arg(*list, double); // NOLINT(bugprone-branch-clone): the types differ
    else if (kind == PRINT_LONG_DOUBLE)
        (void)va_arg(*list, long double);
    else
        return va_arg(*list, Word);
    return 0;
}

static void fetch_arguments(ListPointer arguments, Printed *printed) {
    va_list list;
    va_copy(list, arguments);
    for (int i = 0; i < printed->needed; i++) printed->value[i] = fetch(&list, printed->kind[i]);
    va_end(list);
}

FOLDED void check_pointer(const Call *call, Access format, const PrintConversion *conversion, Word pointer,
                          int precision) {
    if (conversion->kind != PRINT_COUNT && !pointer) return; /* printed as "(null)" */
    Buffer buffer = listed_buffer(call, format, conversion->argument, (const void *)pointer);
    size_t limit = precision < 0 ? NO_LIMIT : (size_t)precision;
    if (conversion->kind == PRINT_COUNT)
        require(call, buffer, conversion->unit, MSAFE_WRITE);
    else if (conversion->unit == format.unit)
        require_string(call, buffer, limit, format.unit);
    else
        require_convertible(call, buffer, limit, conversion->unit);
}

/* Returns the pointer that the conversion follows. */
static Word check_conversion(const Call *call, Access format, const Printed *printed,
                             PrintConversion conversion) {
    Word pointer = printed->value[conversion.argument];
    int at = conversion.precision_argument;
    check_pointer(call, format, &conversion, pointer,
                  at == NO_ARGUMENT ? conversion.precision : (int)printed->value[at]);
    return pointer;
}

static bool points_into(Buffer buffer, Word pointer) {
    return pointer - (Word)buffer.start < buffer.room;
}

/* These return whether the format, or anything that it follows, lies in `output`. */
static __attribute__((noinline)) bool check_in_any_order(const Call *call, Access format, Buffer output) {
    Buffer text = buffer_of(call, format);
    if (!text.start || !require_string(call, text, NO_LIMIT, format.unit)) return false;
    Printed printed;
    read_format((FormatReader){.at = text.start, .unit = format.unit}, &printed);
    fetch_arguments(list_after(call, format), &printed);
    bool aliased = points_into(output, (Word)text.start);
    for (size_t i = 0; i < printed.followed_count; i++)
        aliased |= points_into(output, check_conversion(call, format, &printed, printed.followed[i]));
    if (printed.followed_count < MAX_FOLLOWED) return aliased;
    for (PrintConversion next; read_print_conversion(&printed.rest, &next) == FORMAT_CONVERSION;)
        if (is_followed(&next))
            aliased |= points_into(output, check_conversion(call, format, &printed, next));
    return aliased;
}

/* Nearly every format is narrow and takes its arguments in order, and is checked as it is read. */
static bool check_arguments(const Call *call, Access format, Buffer output) {
    if (format.unit != 1) return check_in_any_order(call, format, output);
    format.unit = 1; /* lets the compiler fold the unit away */
    Buffer text = buffer_of(call, format);
    if (!text.start || !require_string(call, text, NO_LIMIT, 1)) return false;
    FormatReader reader = {.at = text.start, .unit = 1};
    bool aliased = points_into(output, (Word)text.start);
    va_list list;
    va_copy(list, list_after(call, format));
    PrintConversion conversion;
    for (int fetched = 0; read_print_conversion(&reader, &conversion) == FORMAT_CONVERSION;) {
        bool has_width = conversion.width_argument != NO_ARGUMENT;
        bool has_precision = conversion.precision_argument != NO_ARGUMENT;
        fetched += has_width + has_precision + (conversion.argument != NO_ARGUMENT);
        if (fetched != reader.next_argument) {
            aliased = check_in_any_order(call, format, output);
            break;
        }
        if (has_width) fetch(&list, PRINT_WORD);
        int precision = has_precision ? (int)fetch(&list, PRINT_WORD) : conversion.precision;
        Word value = conversion.argument == NO_ARGUMENT ? 0 : fetch(&list, conversion.kind);
        if (conversion.kind < PRINT_STRING) continue;
        check_pointer(call, format, &conversion, value, precision);
        aliased |= points_into(output, value);
    }
    va_end(list);
    return aliased;
}

void check_print_format(const Call *call, Access format) {
    check_arguments(call, format, (Buffer){0});
}

/* Prints no more than `limit` bytes and leaves the arguments for another try. */
static int print_within(const Call *call, char *buffer, size_t limit) {
    Access format = call->row->access[1];
    int flag = call->row->capacity ? (int)call->argument[call->row->capacity - 1] : 0;
    va_list list;
    va_copy(list, list_after(call, format));
    int length =
        __vsnprintf_chk(buffer, limit, flag, limit, (const char *)call->argument[format.pointer], list);
    va_end(list);
    return length;
}

/* Printing with the room as the limit both does the job and tells whether it fits. That clears the buffer
 * first, though, and programs rely on sprintf(text, "%s...", text): such a call is measured, then made. */
Word print_to_buffer(const Call *call) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    bool aliased = check_arguments(call, call->row->access[1], to);
    size_t limit = limit_of(call, access);
    if (fits(to, limit)) return forward(call);
    if (access.length == LENGTH_AT_MOST && limit > capacity_of(call)) { /* glibc aborts, whatever the data */
        require(call, to, limit, MSAFE_WRITE);
        return forward(call);
    }
    int error = errno;
    size_t room = aliased ? 0 : smaller(to.room, capacity_of(call));
    int length = print_within(call, to.start, room);
    if (length < 0 ? !aliased : (size_t)length < room) return (Word)length;
    if (length >= 0) require(call, to, smaller((size_t)length + 1, limit), MSAFE_WRITE);
    errno = error;
    return forward(call);
}
