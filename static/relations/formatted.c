/* static/relations/formatted.c: printf and scanf with constant formats, which the runtime's own readers take
 * apart. With any other format, the call is as good as unknown code. */
#include "runtime/libc/format.h"
#include "static/relations/cells.h"
#include "static/relations/invoke.h"
#include "static/relations/models.h"
#include "static/relations/streams.h"
#include "static/relations/texts.h"

#include <string.h>

enum { LONGEST_INTEGER = 24, LONGEST_DOUBLE = 330, DEFAULT_PRECISION = 6, DECIMAL = 10, HEXADECIMAL = 16 };

typedef struct {
    Course *course;
    int format;       /* its position */
    Expr least, most; /* bytes, so far; `most` is null if there is no bound */
    bool may_hold_zero;
    LIST(Text) strings;
} Printing;

static int format_position(const Course *course) {
    return (int)LLVMCountParamTypes(LLVMGetCalledFunctionType(course->at)) - 1;
}

/* The position of a listed argument, if it and those before it are where the format looks for them. */
static int listed_position(Course *course, int index, bool pointer) {
    int position = format_position(course) + 1 + index;
    if (index < 0 || position >= (int)LLVMGetNumArgOperands(course->at) ||
        call_attribute(course->at, position + 1, "byval"))
        return NO_OPERAND;
    Value value = argument(course, position);
    return is_scalar(value) && (!pointer || is_pointer(value)) ? position : NO_OPERAND;
}

static bool is_passed_as(Course *course, int index, LLVMTypeKind kind) {
    unsigned position = format_position(course) + 1 + index;
    return position < LLVMGetNumArgOperands(course->at) &&
           LLVMGetTypeKind(LLVMTypeOf(argument(course, (int)position))) == kind;
}

static bool arguments_match(Course *course, FormatReader reader) {
    PrintConversion each;
    FormatStep step;
    while ((step = read_print_conversion(&reader, &each)) == FORMAT_CONVERSION) {
        if ((each.width_argument != NO_ARGUMENT &&
             listed_position(course, each.width_argument, false) == NO_OPERAND) ||
            (each.precision_argument != NO_ARGUMENT &&
             listed_position(course, each.precision_argument, false) == NO_OPERAND))
            return false;
        if (each.argument == NO_ARGUMENT) continue;
        bool matches = false;
        switch (each.kind) {
        case PRINT_WORD:
            matches = listed_position(course, each.argument, false) != NO_OPERAND && each.letter != 's';
            break;
        case PRINT_DOUBLE: matches = is_passed_as(course, each.argument, LLVMDoubleTypeKind); break;
        case PRINT_LONG_DOUBLE: matches = is_passed_as(course, each.argument, LLVMX86_FP80TypeKind); break;
        case PRINT_STRING:
            matches = each.unit == 1 && listed_position(course, each.argument, true) != NO_OPERAND;
            break;
        case PRINT_COUNT: break;
        }
        if (!matches) return false;
    }
    return step == FORMAT_END;
}

static void add_output(Printing *printing, Expr least, Expr most) {
    printing->least = plus(printing->least, least);
    printing->most = printing->most && most ? plus(printing->most, most) : NULL;
}

static Expr precision_of(Course *course, const PrintConversion *conversion) {
    if (conversion->precision_argument == NO_ARGUMENT)
        return conversion->precision == NO_PRECISION ? NULL : literal(conversion->precision);
    Expr bits =
        course_bits(course, argument(course, listed_position(course, conversion->precision_argument, false)));
    Expr precision = course_wrapped(course, bits, 32, VIEW_SIGNED);
    return course_decide(course, precision) ? precision : NULL;
}

static Wide digits_of(Wide number, int base) {
    return number < base ? 1 : 1 + digits_of(number / base, base);
}

static Wide longest_integer(Course *course, const PrintConversion *conversion) {
    char letter = conversion->letter;
    Value value = argument(course, listed_position(course, conversion->argument, false));
    unsigned width = conversion->size >= SIZE_LONG ? 64 : 32;
    Wide precision = greater(conversion->precision, 0);
    if (!strchr("diuxX", letter) || width_of(value) != width || conversion->size < SIZE_PLAIN ||
        course_datum(course, value).targets)
        return strchr("bB", letter) ? 3 * LONGEST_INTEGER + precision : LONGEST_INTEGER + precision;
    View view = letter == 'd' || letter == 'i' ? VIEW_SIGNED : VIEW_UNSIGNED;
    Span span = constraints_span(known_in(course), course_bits(course, value));
    if (span.low < view_min(width, view) || span.high > view_max(width, view) || span.low > span.high)
        span = (Span){view_min(width, view), view_max(width, view)};
    int base = letter == 'x' || letter == 'X' ? HEXADECIMAL : DECIMAL;
    bool has_sign = conversion->flags & (PRINT_PLUS | PRINT_SPACE);
    Wide longest = greater(digits_of(greater(span.high, 0), base), precision) + has_sign +
                   (conversion->flags & PRINT_ALTERNATE ? 2 : 0);
    return span.low < 0 ? greater(longest, greater(digits_of(-span.low, base), precision) + 1) : longest;
}

/* Null if there is no bound. */
static Expr longest_number(Course *course, const PrintConversion *conversion) {
    char letter = conversion->letter;
    if (letter == '%' || (letter == 'c' && conversion->size < SIZE_LONG)) return literal(1);
    if (strchr("cCm", letter) || conversion->precision_argument != NO_ARGUMENT ||
        conversion->kind == PRINT_LONG_DOUBLE || (conversion->flags & PRINT_LOCALIZED))
        return NULL;
    if (conversion->kind == PRINT_DOUBLE)
        return literal(LONGEST_DOUBLE + greater(conversion->precision, DEFAULT_PRECISION));
    return literal(longest_integer(course, conversion));
}

static void print_conversion(Printing *printing, const PrintConversion *conversion) {
    Course *course = printing->course;
    Expr least = literal(0);
    Expr most = NULL;
    printing->may_hold_zero |= conversion->letter == 'c' || conversion->letter == 'C';
    if (conversion->kind == PRINT_WORD && conversion->argument != NO_ARGUMENT)
        course_lose(
            course,
            course_datum(course, argument(course, listed_position(course, conversion->argument, false))));
    if (conversion->kind == PRINT_STRING) {
        Text text = read_text(course, listed_position(course, conversion->argument, true),
                              precision_of(course, conversion), USE_READ);
        PUSH(printing->strings, text);
        least = most = text.length;
    } else if (printing->most) {
        least =
            literal(conversion->precision == NO_PRECISION && conversion->precision_argument == NO_ARGUMENT);
        most = longest_number(course, conversion);
    }
    if (!printing->most) return;
    Wide width = conversion->width;
    if (conversion->width_argument != NO_ARGUMENT || conversion->has_position) most = NULL;
    add_output(printing, least,
               most && width && course_at_most(course, most, literal(width)) ? literal(width) : most);
}

/* Judges the arguments. Counts the output too, unless `most` is null. Fails if the format is not understood.
 */
static bool print(Printing *printing) {
    Course *course = printing->course;
    read_text(course, printing->format, NULL, USE_READ);
    FormatReader reader = {.at = constant_text_of(course, printing->format), .unit = 1};
    if (!reader.at || !arguments_match(course, reader)) {
        course_doubt(course, CLAIM_ACCESS, printing->format,
                     "its format is not a constant that fits its arguments");
        invoke_blindly(course);
        return false;
    }
    PrintConversion conversion;
    for (;;) {
        Expr copied = literal(strcspn(reader.at, "%"));
        add_output(printing, copied, copied);
        if (read_print_conversion(&reader, &conversion) != FORMAT_CONVERSION) return true;
        print_conversion(printing, &conversion);
    }
}

static void print_to_stream(Course *course) {
    int format = format_position(course);
    if (format && is_pointer(argument(course, 0))) use_stream(course, 0);
    print(&(Printing){.course = course, .format = format, .least = literal(0)});
}

/* Output that is too long for the result is an error, after which the buffer is terminated all the same. */
static void print_to_buffer(Course *course) {
    Constraints *known = known_in(course);
    Printing printing = {
        .course = course, .format = format_position(course), .least = literal(0), .most = literal(0)};
    if (!print(&printing)) return;
    bool is_sure = printing.most && at_most(known, printing.most, literal(INT32_MAX));
    Expr total = constraints_between(known, is_sure ? printing.least : literal(0),
                                     printing.most ? printing.most : literal(INT64_MAX));
    if (is_sure) yield_number(course, total);
    Expr length =
        printing.format == 1 ? total : course_lesser(course, total, shifted(size_argument(course, 1), -1));
    if (!course_decide(course, length)) return;
    Spot spot = reach_operand(course, 0, shifted(length, 1), USE_WRITE);
    FOR_EACH (text, printing.strings) reach_apart(course, spot, shifted(length, 1), text->spot, text->size);
    cells_put_text(course, spot, length, printing.may_hold_zero ? BYTES_ANY : BYTES_NONZERO);
}

typedef struct {
    ScanConversion conversion;
    Spot spot;
    Expr size; /* at most */
} Field;

typedef LIST(Field) Fields;

static bool read_fields(Course *course, int format, Expr longest, Fields *fields) {
    FormatReader reader = {
        .at = constant_text_of(course, format), .unit = 1, .gnu_allocation = !calls(course->at, "__isoc")};
    Field field;
    FormatStep step = FORMAT_UNKNOWN;
    while (reader.at && (step = read_scan_conversion(&reader, &field.conversion)) == FORMAT_CONVERSION) {
        int position = listed_position(course, field.conversion.argument, true);
        if (position == NO_OPERAND || field.conversion.unit > 1) return false;
        field.size = literal(lesser(field.conversion.size, INT64_MAX));
        if (field.conversion.unit && field.conversion.letter != 'c' && longest)
            field.size = course_lesser(course, field.size, shifted(longest, 1));
        field.spot = reach_operand(course, position, field.size, USE_WRITE | USE_AT_MOST);
        PUSH(*fields, field);
    }
    return step == FORMAT_END;
}

static void store_field(Course *course, const Field *field, Expr longest) {
    Constraints *known = known_in(course);
    if (field->conversion.letter == 'n' && longest && field->conversion.size >= sizeof(int))
        cells_store(course, field->spot, field->conversion.size,
                    number_datum(constraints_between(known, literal(0), longest)), 0);
    else if (!field->conversion.unit || field->conversion.letter == 'c')
        cells_fill(course, field->spot, field->size, field->conversion.unit ? BYTES_ANY : BYTES_NO_TEXT);
    else
        cells_put_text(course, field->spot, constraints_between(known, literal(1), shifted(field->size, -1)),
                       BYTES_ANY);
}

/* The fields before the first that fails are stored. */
static void scan(Course *course) {
    int format = format_position(course);
    Expr longest = NULL;
    if (strstr(name_of(callee_of(course->at)), "sscanf"))
        longest = read_text(course, 0, NULL, USE_READ).length;
    else if (format)
        use_stream(course, 0);
    read_text(course, format, NULL, USE_READ);
    Fields fields = {0};
    if (!read_fields(course, format, longest, &fields)) {
        course_doubt(course, CLAIM_ACCESS, format, "its format is not a constant that fits its arguments");
        invoke_blindly(course);
        return;
    }
    fields.count = course_choose(course, fields.count + 1);
    Wide stored = 0;
    FOR_EACH (field, fields) {
        store_field(course, field, longest);
        stored += field->conversion.letter != 'n';
    }
    yield_between(course, stored ? stored : -1, stored);
}

const Model models_of_formats[] = {
    {"printf", "p", print_to_stream},
    {"fprintf", "pp", print_to_stream},
    {"dprintf", "ip", print_to_stream},
    {"sprintf", "pp", print_to_buffer},
    {"snprintf", "pip", print_to_buffer},
    {"scanf", "p", scan},
    {"fscanf", "pp", scan},
    {"sscanf", "pp", scan},
    {0},
};
