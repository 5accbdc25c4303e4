/* static/paths/libc/scan.c: models of the scanf family. From input, a number or a word is a single piece. */
#include "runtime/libc/format_syntax.h"
#include "static/paths/libc/stream.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Call *call;
    Stream stream;
    Variadics variadics;
    FormatReader format;
    int assigned;
    Datum ran_out; /* after a failure, whether the input had ended */
} Scanner;

static Datum peek(Scanner *scanner, int preferred) {
    return stream_peek(scanner->call, &scanner->stream, preferred);
}

static bool fail_at(Scanner *scanner, Datum next) {
    scanner->stream.seen = true;
    scanner->ran_out = is_eof(next);
    return false;
}

/* One space of input stands for any number, and for none where the program cannot tell. */
static void skip_space(Scanner *scanner, int preferred) {
    Path *path = scanner->call->path;
    Stream *stream = &scanner->stream;
    if (is_in_memory(stream)) {
        for (; decide(path, is_space(peek(scanner, EOF))); path_bound_instruction(path)) stream_take(stream);
        return;
    }
    if (stream->ahead.width && !stream->taken) {
        if (stream->seen ? !decide(path, is_space(stream->ahead))
                         : !path_prefer(path, is_space(stream->ahead)))
            return;
        stream_take(stream);
    }
    path_assume(path, opposite(is_space(peek(scanner, preferred))));
}

static void assign(Scanner *scanner, const ScanDirective *directive, Content *bytes, Datum size) {
    if (directive->suppressed) return;
    int operand = scanner->variadics.operand;
    call_deliver(scanner->call, operand, variadics_take(scanner->call, &scanner->variadics, 64), bytes, size);
    scanner->assigned += directive->letter != 'n';
}

static void assign_lanes(Scanner *scanner, const ScanDirective *directive, const Datum *lanes,
                         unsigned width) {
    Content bytes = {0};
    for (unsigned i = 0; 64 * i < width; i++)
        content_store(scanner->call->path, &bytes, word(8 * i), lanes[i]);
    assign(scanner, directive, &bytes, word(width / 8));
}

/* ---- Numbers ---- */

static unsigned base_of(char letter) {
    return letter == 'i' ? 0 : letter == 'o' ? 8 : strchr("xXp", letter) ? 16 : 10;
}

static bool is_float_letter(char letter) {
    return strchr("fgeaFGEA", letter);
}

static Datum is_digit(Datum character, unsigned base) {
    Datum letter = between(either(character, int_result('a' - 'A')), 'a', 'f');
    return either(between(character, '0', base == 8 ? '7' : '9'), base == 16 ? letter : truth(false));
}

static bool scan_number_in_memory(Scanner *scanner, const ScanDirective *directive, unsigned width) {
    Call *call = scanner->call;
    Stream *stream = &scanner->stream;
    Datum next = peek(scanner, EOF);
    for (; is_exactly(is_space(next), 1); next = peek(scanner, EOF)) stream_take(stream);
    if (is_exactly(is_eof(next), 1)) return fail_at(scanner, next);
    Subject subject = {.operand = stream->operand,
                       .pointer = datum_advance(stream->buffer, stream->position)};
    if (directive->width) subject.limit = word(directive->width);
    View view = strchr("di", directive->letter) ? VIEW_SIGNED : VIEW_UNSIGNED;
    Parsed parsed = is_float_letter(directive->letter)
                        ? call_parse_float(call, subject, width)
                        : call_parse_integer(call, subject, base_of(directive->letter), view, width);
    if (decide(call->path, equals_bits(parsed.length, 0))) {
        scanner->ran_out = both(is_space(next), any_value(call->path, 1));
        return false;
    }
    stream->position = plus(stream->position, parsed.length);
    assign_lanes(scanner, directive, parsed.value, width);
    return true;
}

/* A digit stands for the first character of any number, a sign included. The first few numbers are there on
 * the first path, which then meets the end of input. */
static bool scan_number_of_input(Scanner *scanner, const ScanDirective *directive, unsigned width) {
    enum { NUMBERS_ON_FIRST_PATH = 4 };
    Path *path = scanner->call->path;
    Stream *stream = &scanner->stream;
    unsigned base = base_of(directive->letter);
    skip_space(scanner, stream->numbers++ < NUMBERS_ON_FIRST_PATH ? '0' : EOF);
    Datum next = peek(scanner, EOF);
    Datum is_sign = either(equals_bits(next, '-'), equals_bits(next, '+'));
    if (is_float_letter(directive->letter) && stream->seen)
        is_sign = either(is_sign, either(equals_bits(next, '.'), between(next, 'A', 'z')));
    if (!decide(path, is_digit(next, base))) {
        if (!decide(path, is_sign)) return fail_at(scanner, next);
        if (!stream->seen || decide(path, any_value(path, 1))) {
            stream_take(stream);
            path_assume(path, opposite(is_digit(peek(scanner, '\n'), base)));
            if (is_float_letter(directive->letter)) path_speculate(path);
            return fail_at(scanner, next);
        }
    }
    bool is_exact =
        !stream->seen && !directive->width && !is_float_letter(directive->letter) && directive->letter != 'p';
    Datum lanes[] = {is_exact ? stream_new_value(path, stream, range_top(width), 0)
                              : any_value(path, lesser(width, 64)),
                     any_value(path, 16)};
    path->unrepeatable |= stream->seen || directive->width;
    stream_record(path, stream,
                  (Given){.kind = GIVEN_READ_NUMBER, .value = is_exact ? lanes[0] : word(0), .base = base});
    Datum after = peek(scanner, '\n');
    if (!directive->width) path_assume(path, opposite(is_digit(after, base)));
    assign_lanes(scanner, directive, lanes, width);
    return true;
}

static bool scan_number(Scanner *scanner, const ScanDirective *directive) {
    unsigned width = directive->letter == 'p' ? 64 : 8 * format_integer_size(directive->size);
    if (is_float_letter(directive->letter))
        width = directive->size == SIZE_LONG_LONG ? 80 : directive->size == SIZE_LONG ? 64 : 32;
    return is_in_memory(&scanner->stream) ? scan_number_in_memory(scanner, directive, width)
                                          : scan_number_of_input(scanner, directive, width);
}

/* ---- Text ---- */

static Datum is_in_set(Datum character, const char *set) {
    Datum listed = truth(false);
    for (unsigned first = 0, end; first <= UCHAR_MAX; first = end + 1) {
        for (end = first; end <= UCHAR_MAX && scan_set_has(set, end);) end++;
        if (end > first) listed = either(listed, between(character, first, end - 1));
    }
    return listed;
}

static Datum belongs(const ScanDirective *directive, Datum character) {
    Datum matches = directive->set             ? is_in_set(character, directive->set)
                    : directive->letter == 's' ? opposite(is_space(character))
                                               : truth(true);
    return both(opposite(is_eof(character)), matches);
}

static Datum append_piece(Scanner *scanner, Content *text, Datum length, unsigned alphabet, Datum most) {
    Content piece;
    Datum size = stream_take_text(scanner->call, &scanner->stream, alphabet, 1, minus(most, length), &piece);
    content_copy(scanner->call->path, text, length, &piece, word(0), size);
    return plus(length, size);
}

/* A field of input is plain text, or a zero and any text, or one after the other. Returns its length. */
static Datum take_field(Scanner *scanner, Content *text, unsigned alphabet, Datum most) {
    Path *path = scanner->call->path;
    bool has_zero = path_decide_rare(path);
    Datum length = word(0);
    if (!has_zero || !decide(path, equals_bits(scanner->stream.ahead, 0)))
        length = append_piece(scanner, text, length, alphabet | WITHOUT_NUL, most);
    if (!has_zero) return length;
    path_assume(path, both(below(length, most), equals_bits(peek(scanner, 0), 0)));
    scanner->stream.seen = true;
    return append_piece(scanner, text, length, alphabet, most);
}

static bool scan_text(Scanner *scanner, const ScanDirective *directive) {
    Path *path = scanner->call->path;
    const char *set = directive->set;
    Stream *stream = &scanner->stream;
    Datum most = word(directive->width           ? (uint64_t)directive->width
                      : directive->letter == 'c' ? 1
                                                 : NO_TEXT_LIMIT);
    bool was_ahead = stream->ahead.width && !stream->taken;
    if (directive->letter == 's') skip_space(scanner, 'a'), was_ahead = stream->seen;
    Datum next = peek(scanner, 'a');
    if (!decide(path, belongs(directive, next))) return fail_at(scanner, next);
    unsigned alphabet = directive->letter == 's'          ? WITHOUT_SPACE | WITHOUT_NEWLINE
                        : set && starts_with(set, "^\n]") ? WITHOUT_NEWLINE
                                                          : 0;
    Content text = {0};
    Datum length = word(0);
    if (alphabet && !is_in_memory(stream)) {
        stream->seen = was_ahead;
        length = take_field(scanner, &text, alphabet, most);
        if (!decide(path, equals(length, most)))
            path_assume(path, opposite(belongs(directive, peek(scanner, '\n'))));
    } else {
        do {
            content_store(path, &text, length, resized(next, 8));
            stream_take(stream);
            path_bound_instruction(path);
        } while (++length.bits < most.bits && decide(path, belongs(directive, next = peek(scanner, EOF))));
        stream->seen = !stream->taken;
    }
    assign(scanner, directive, &text, add_bits(length, directive->letter != 'c'));
    return true;
}

/* ---- Formats ---- */

static bool match(Scanner *scanner, char expected) {
    Datum next = peek(scanner, expected);
    if (!decide(scanner->call->path, equals_bits(next, (unsigned char)expected)))
        return fail_at(scanner, next);
    stream_take(&scanner->stream);
    return true;
}

/* Positions, allocation and wide text are left to the contract. */
static bool is_modelled(const char *text) {
    for (FormatReader format = {.at = text, .unit = 1}; format_skip_past(&format, '%');) {
        ScanDirective directive = read_scan_directive(&format);
        if (directive.position != NO_ARGUMENT || directive.localized || directive.allocates ||
            !format_is_one_of(directive.letter,
                              directive.size == SIZE_PLAIN ? "diuoxXnfgeFGEpsc[%" : "diuoxXnfgeFGE"))
            return false;
    }
    return true;
}

/* A number takes the space before it along. */
static bool number_follows(FormatReader format) {
    return format_accept(&format, '%') && !strchr("sc[n%", read_scan_directive(&format).letter);
}

static bool scan_directive(Scanner *scanner) {
    char literal = (char)format_take(&scanner->format);
    if (isspace((unsigned char)literal)) {
        if (!number_follows(scanner->format)) skip_space(scanner, '0');
        return true;
    }
    if (literal != '%') return match(scanner, literal);
    ScanDirective directive = read_scan_directive(&scanner->format);
    if (directive.letter == '%') return skip_space(scanner, '%'), match(scanner, '%');
    if (strchr("sc[", directive.letter)) return scan_text(scanner, &directive);
    if (directive.letter != 'n') return scan_number(scanner, &directive);
    unsigned width = 8 * format_integer_size(directive.size);
    Datum count = is_in_memory(&scanner->stream) ? resized(scanner->stream.position, width)
                                                 : any_value(scanner->call->path, width);
    assign_lanes(scanner, &directive, &count, width);
    return true;
}

typedef enum { FROM_STANDARD_INPUT, FROM_FILE, FROM_STRING } Origin;

static Datum model_scanf(Call *call) {
    const char *format =
        contract_of_function(call->function) ? call_known_text(call, call_format_position(call)) : NULL;
    if (!format || !is_modelled(format)) return call_without_model(call);
    Scanner scanner = {.call = call, .format = {.at = format, .unit = 1}, .ran_out = truth(false)};
    if (call->variant == FROM_STRING) {
        call_measure(call, (Subject){.pointer = call_pointer(call, 0), .tentative = true});
        scanner.stream = (Stream){.buffer = call_pointer(call, 0), .position = word(0)};
    } else {
        scanner.stream =
            call->variant == FROM_FILE ? stream_of_file(call, 0) : stream_of_standard_input(call);
        if (is_in_memory(&scanner.stream)) return call_without_model(call);
    }
    scanner.variadics = call_variadics(call);
    while (format_peek(&scanner.format) && scan_directive(&scanner)) continue;
    if (call->variant != FROM_STRING) stream_save(call->path, scanner.stream);
    return scanner.assigned ? int_result(scanner.assigned)
                            : datum_choice(scanner.ran_out, int_result(EOF), int_result(0));
}

const Model scan_models[] = {
    {"scanf", model_scanf, 1, 0, FROM_STANDARD_INPUT},
    {"vscanf", model_scanf, 2, 0, FROM_STANDARD_INPUT},
    {"fscanf", model_scanf, 2, 0, FROM_FILE},
    {"vfscanf", model_scanf, 3, 0, FROM_FILE},
    {"sscanf", model_scanf, 2, 0, FROM_STRING},
    {"vsscanf", model_scanf, 3, 0, FROM_STRING},
    {0},
};
