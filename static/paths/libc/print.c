/* static/paths/libc/print.c: models of the printf family. Known values are formatted by the host's libc. A
 * symbolic integer has its exact length and guessed digits, and a string is bound lazily. */
#include "runtime/libc/format.h"
#include "static/paths/compute.h"
#include "static/paths/libc/models.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    Call *call;
    Variadics variadics;
    bool wanted; /* someone looks at the output or its length */
    Content output;
    Datum length;
} Printer;

/* A conversion, with the width and the precision that it may take from arguments. */
typedef struct {
    PrintConversion parsed;
    Datum width, precision; /* 64 bits; a negative precision is none */
} Specification;

static void append(Printer *printer, Content *bytes, Datum offset, Datum size) {
    if (printer->wanted)
        content_copy(printer->call->path, &printer->output, printer->length, bytes, offset, size);
    printer->length = plus(printer->length, size);
}

static void append_known(Printer *printer, const char *text, size_t size) {
    Content bytes = {0};
    if (!printer->wanted) return;
    content_store_text(&bytes, 0, text, size);
    append(printer, &bytes, word(0), word(size));
}

static Datum larger(Datum a, Datum b) {
    return datum_choice(below(a, b), b, a);
}

static void append_guessed(Printer *printer, const Specification *specification, Datum size) {
    Content bytes = path_input_bytes(printer->call->path, RESTS_ON_GUESS, WITHOUT_NUL | WITHOUT_NEWLINE);
    append(printer, &bytes, word(0), larger(size, specification->width));
}

static Datum guessed_size(Printer *printer, uint64_t least, uint64_t most) {
    return path_guess(printer->call->path, range_between(64, least, most));
}

static void append_padded(Printer *printer, const Specification *specification, Content *bytes, Datum offset,
                          Datum size) {
    Content spaces = content_filled(number(8, ' '));
    Datum padding =
        is_exactly(specification->width, 0) ? word(0) : minus(larger(size, specification->width), size);
    bool pads_after = specification->parsed.flags & PRINT_LEFT;
    if (!pads_after) append(printer, &spaces, word(0), padding);
    append(printer, bytes, offset, size);
    if (pads_after) append(printer, &spaces, word(0), padding);
}

/* ---- Conversions ---- */

static bool has_known_amounts(const Specification *specification) {
    enum { WIDEST = 1 << 16 };
    return is_known(specification->width) && specification->width.bits < WIDEST &&
           is_known(specification->precision) && (int64_t)specification->precision.bits < WIDEST;
}

/* The same conversion for a value of this size, with stars for its width and precision. */
static const char *host_format(const PrintConversion *parsed, const char *size) {
    unsigned flags = parsed->flags;
    return POOL_PRINT("%%%s%s%s%s%s*.*%s%c", flags & PRINT_LEFT ? "-" : "", flags & PRINT_PLUS ? "+" : "",
                      flags & PRINT_SPACE ? " " : "", flags & PRINT_ALTERNATE ? "#" : "",
                      flags & PRINT_ZEROS ? "0" : "", size, parsed->letter);
}

#define APPEND_BY_HOST(printer, specification, size, value)                                               \
    append_text(printer,                                                                                  \
                POOL_PRINT(host_format(&(specification)->parsed, size), (int)(specification)->width.bits, \
                           (int)(specification)->precision.bits, value))

static void append_text(Printer *printer, const char *text) {
    append_known(printer, text, strlen(text));
}

static Datum count_digits(Datum magnitude, unsigned base, unsigned bits) {
    Datum count = word(1);
    unsigned digits = 1;
    for (Wide power = base; power <= all_ones(bits); power *= base)
        count = datum_choice(below(magnitude, word(power)), count, word(++digits));
    return count;
}

static void print_integer(Printer *printer, const Specification *specification, Datum value) {
    char letter = specification->parsed.letter;
    unsigned flags = specification->parsed.flags, bits = 8 * format_integer_size(specification->parsed.size);
    bool is_signed = letter == 'd' || letter == 'i';
    value = datum_without_region(value);
    value = datum_resize(resized(value, bits), 64, is_signed ? VIEW_SIGNED : VIEW_UNSIGNED);
    if (!value.node && has_known_amounts(specification)) {
        APPEND_BY_HOST(printer, specification, "l", value.bits);
        return;
    }
    unsigned base = letter == 'o'                    ? 8
                    : letter == 'x' || letter == 'X' ? 16
                    : letter == 'b' || letter == 'B' ? 2
                                                     : 10;
    Datum negative = is_signed ? is_negative(value) : truth(false);
    Datum digits = count_digits(datum_choice(negative, minus(word(0), value), value), base, bits);
    Datum precision = specification->precision;
    if (!is_known(precision) || !precision.bits) digits = minus(digits, guessed_size(printer, 0, 1));
    digits = larger(digits, datum_choice(is_negative(precision), word(0), precision));
    if (flags & PRINT_ALTERNATE) digits = plus(digits, guessed_size(printer, 0, 2));
    Datum sign = is_signed && (flags & (PRINT_PLUS | PRINT_SPACE)) ? word(1) : resized(negative, 64);
    append_guessed(printer, specification, plus(digits, sign));
}

static void print_float(Printer *printer, const Specification *specification) {
    Variadics *variadics = &printer->variadics;
    unsigned width = specification->parsed.kind == PRINT_LONG_DOUBLE ? 80 : 64;
    Datum lanes[2] = {{0}, word(0)};
    if (width == 80) variadics->next.bits = (variadics->next.bits + 15) & -16;
    lanes[0] = variadics_take(printer->call, variadics, 64);
    if (width == 80) {
        lanes[1] = variadics_take(printer->call, variadics, 16);
        variadics->operand -= variadics->operand != NO_OPERAND;
    }
    if (!printer->wanted) return;
    if (is_known(lanes[0]) && is_known(lanes[1]) && has_known_amounts(specification) &&
        !strchr("aA", specification->parsed.letter))
        APPEND_BY_HOST(printer, specification, "L", float_of_lanes(lanes, width));
    else
        append_guessed(printer, specification, guessed_size(printer, 1, INT32_MAX));
}

/* glibc prints a null pointer as such, so the call is not wrong. */
static void print_string(Printer *printer, const Specification *specification) {
    Call *call = printer->call;
    Subject subject = {.operand = printer->variadics.operand, .unit = specification->parsed.unit};
    subject.pointer = variadics_take(call, &printer->variadics, 64);
    if (!decide(call->path, is_negative(specification->precision))) subject.limit = specification->precision;
    if (call_is_null(call, subject.pointer)) {
        append_guessed(printer, specification, subject.limit.width ? guessed_size(printer, 0, 6) : word(6));
        return;
    }
    Datum length = call_measure(call, subject).length;
    if (!printer->wanted) return;
    Datum located = heap_locate(call->path, subject.pointer);
    Content none = {0};
    if (subject.unit > 1)
        append_guessed(printer, specification, guessed_size(printer, 0, INT32_MAX));
    else
        append_padded(printer, specification,
                      located.region ? region_content(call->path, located.region) : &none, offset_of(located),
                      length);
}

static void print_word(Printer *printer, const Specification *specification) {
    char letter = specification->parsed.letter;
    if (letter == '%' || letter == 'm') {
        if (letter == '%') append_text(printer, "%");
        if (letter == 'm') append_guessed(printer, specification, guessed_size(printer, 1, 100));
        return;
    }
    bool is_long = specification->parsed.size >= SIZE_LONG;
    Datum value = variadics_take(printer->call, &printer->variadics, is_long || letter == 'p' ? 64 : 32);
    if (!printer->wanted) return;
    if (letter == 'c' && !is_long) {
        Content character = {0};
        content_store(printer->call->path, &character, word(0), resized(value, 8));
        append_padded(printer, specification, &character, word(0), word(1));
    } else if (strchr("pcC", letter)) {
        region_expose(printer->call->path, value);
        append_guessed(printer, specification, guessed_size(printer, 0, value.region ? 14 : INT32_MAX));
    } else {
        print_integer(printer, specification, value);
    }
}

static Datum take_amount(Printer *printer) {
    return datum_resize(variadics_take(printer->call, &printer->variadics, 32), 64, VIEW_SIGNED);
}

static Specification specify(Printer *printer, const PrintConversion *parsed) {
    Specification specification = {*parsed, word(parsed->width), word(parsed->precision)};
    if (parsed->width_argument != NO_ARGUMENT) {
        specification.width = take_amount(printer);
        if (decide(printer->call->path, is_negative(specification.width))) {
            specification.width = minus(word(0), specification.width);
            specification.parsed.flags |= PRINT_LEFT;
        }
    }
    if (parsed->precision_argument != NO_ARGUMENT) specification.precision = take_amount(printer);
    return specification;
}

/* False if the format is not one that the model follows. */
static bool print_all(Printer *printer, const char *format) {
    FormatReader reader = {.at = format, .unit = 1};
    for (PrintConversion parsed;;) {
        const char *literal = reader.at;
        size_t literal_size = strcspn(literal, "%");
        FormatStep step = read_print_conversion(&reader, &parsed);
        append_known(printer, literal, literal_size);
        if (step != FORMAT_CONVERSION) return step == FORMAT_END;
        if (parsed.has_position || (parsed.letter == 's' && parsed.kind != PRINT_STRING)) return false;
        Specification specification = specify(printer, &parsed);
        if (parsed.kind == PRINT_STRING) {
            print_string(printer, &specification);
        } else if (parsed.kind == PRINT_COUNT) {
            int operand = printer->variadics.operand;
            Datum count = printer->wanted ? resized(printer->length, 8 * parsed.unit)
                                          : any_value(printer->call->path, 8 * parsed.unit);
            call_store(printer->call, operand, variadics_take(printer->call, &printer->variadics, 64), count);
        } else if (parsed.kind == PRINT_WORD) {
            print_word(printer, &specification);
        } else {
            print_float(printer, &specification);
        }
    }
}

/* ---- Destinations ---- */

typedef enum { TO_SYSTEM, TO_STREAM, TO_BUFFER, TO_BOUNDED_BUFFER, TO_NEW_BLOCK } Destination;

static void deliver(Printer *printer, int operand, Datum pointer, Datum length) {
    Path *path = printer->call->path;
    Datum to = call_write(printer->call, operand, pointer, add_bits(length, 1));
    region_write(path, to, &printer->output, word(0), length);
    region_store(path, datum_advance(to, length), number(8, 0));
}

static Datum model_printf(Call *call) {
    Path *path = call->path;
    if (!contract_of_function(call->function)) return call_without_model(call);
    if (call->variant == TO_STREAM) call_write(call, 0, call_pointer(call, 0), word(1));
    const char *format = call_known_text(call, call_format_position(call));
    Printer printer = {.call = call,
                       .variadics = call_variadics(call),
                       .wanted = call->variant >= TO_BUFFER || call_result_is_used(call),
                       .length = word(0)};
    if (!format || !print_all(&printer, format)) return call_without_model(call);
    if (call->variant == TO_BUFFER) {
        deliver(&printer, 0, call_pointer(call, 0), printer.length);
    } else if (call->variant == TO_BOUNDED_BUFFER) {
        if (!decide(path, equals_bits(call_size(call, 1), 0)))
            deliver(&printer, 0, call_pointer(call, 0),
                    decide_lesser(path, printer.length, add_bits(call_size(call, 1), -1)));
    } else if (call->variant == TO_NEW_BLOCK) {
        Datum block = call_allocate(call, add_bits(printer.length, 1), 0);
        if (!block.region) return int_result(-1);
        deliver(&printer, NO_OPERAND, block, printer.length);
        call_store(call, 0, call_pointer(call, 0), block);
    } else if (call_fails(call)) {
        return int_result(-1);
    }
    return printer.length;
}

#define WITH_LIST(name, arguments, destination)                 \
    {name, model_printf, arguments, 0, destination}, {          \
        "v" name, model_printf, (arguments) + 1, 0, destination \
    }

const Model print_models[] = {
    WITH_LIST("printf", 1, TO_SYSTEM),
    WITH_LIST("dprintf", 2, TO_SYSTEM),
    WITH_LIST("fprintf", 2, TO_STREAM),
    WITH_LIST("sprintf", 2, TO_BUFFER),
    WITH_LIST("snprintf", 3, TO_BOUNDED_BUFFER),
    WITH_LIST("asprintf", 2, TO_NEW_BLOCK),
    {0},
};
