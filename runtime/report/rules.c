/* runtime/report/rules.c: reads lines of the form [KIND:]SUBJECT:PATTERN, and matches them against frames.
 * Invariant: a word that is not known is an error, so a later version can give it a meaning.
 * Reading happens before libc is ready, and while the program's own string functions cannot be called. */
#include "runtime/report/rules.h"

#include "runtime/base/system.h"
#include "runtime/report/decode.h"

#include <fcntl.h>
#include <string.h>

enum {
    MAX_FILE_BYTES = 4 << 20,
    MAX_TEXT_BYTES = DECODED_CAPACITY(MAX_FILE_BYTES),
    MAX_RULES = MAX_TEXT_BYTES / (sizeof "fun:f" - 1)
};

typedef enum { SUBJECT_FUNCTION, SUBJECT_SOURCE, SUBJECT_MODULE, SUBJECT_COUNT } Subject;

typedef struct {
    KindSet kinds;
    Subject subject;
    const char *pattern;
} Rule;

/* The line being read, for errors. */
typedef struct {
    const char *path;
    unsigned number;
} Line;

static Rule *rules;
static size_t rule_count;

#define FAIL_AT(line, format, ...) runtime_fail("%s:%u: " format, (line).path, (line).number, ##__VA_ARGS__)

static bool is_blank(uint32_t character) {
    enum { NO_BREAK_SPACE = 0xa0, BYTE_ORDER_MARK = 0xfeff };
    return character == ' ' || character == '\t' || character == NO_BREAK_SPACE ||
           character == BYTE_ORDER_MARK;
}

/* Cuts off the blanks at either end, and a comment. */
static char *trim(char *text) {
    const char *begin = NULL, *end = text;
    for (const char *at = text; *at;) {
        const char *here = at;
        uint32_t character = next_character(&at);
        if (character == '#' && (!begin || here != end)) break;
        if (is_blank(character)) continue;
        if (!begin) begin = here;
        end = at;
    }
    text[end - text] = '\0';
    return begin ? text + (begin - text) : text;
}

static const char *next_word(char **cursor) {
    char *word = next_field(cursor, ':');
    return word ? trim(word) : "";
}

static Subject subject_named(const char *word) {
    static const char *const names[SUBJECT_COUNT] = {"fun", "src", "lib"};
    Subject subject = 0;
    while (subject < SUBJECT_COUNT && !same_string(word, names[subject])) subject++;
    return subject;
}

static Rule parse_rule(char *text, Line line) {
    Rule rule = {.kinds = (KindSet)~0U};
    const char *word = next_word(&text);
    Kind kind;
    if (kind_named(word, &kind)) {
        if (kind == KIND_NULL_DEREFERENCE || kind == KIND_WILD_ACCESS)
            FAIL_AT(line, "%s cannot be suppressed, since the program cannot go on after it", word);
        rule.kinds = KIND_BIT(kind);
        word = next_word(&text);
    }
    rule.subject = subject_named(word);
    if (rule.subject == SUBJECT_COUNT)
        FAIL_AT(line,
                "expected fun:FUNCTION, src:FILE or lib:LIBRARY, after an optional KIND:, but found '%s'",
                word);
    rule.pattern = trim(text);
    if (!*rule.pattern) FAIL_AT(line, "expected a pattern after '%s:'", word);
    if (after_prefix(rule.pattern, "./")) rule.pattern = after_prefix(rule.pattern, "./");
    return rule;
}

/* Reads to the end, since the file may be a pipe. */
static size_t read_whole(const char *path, char *bytes) {
    long file = SYSTEM_CALL(SYS_open, path, O_RDONLY | O_CLOEXEC), got = file;
    size_t length = 0;
    while (file >= 0 && (got = SYSTEM_CALL(SYS_read, file, bytes + length, MAX_FILE_BYTES - length)) > 0)
        length += (size_t)got;
    if (got < 0) runtime_fail("cannot read suppressions from '%s': %s", path, strerrordesc_np((int)-got));
    if (length == MAX_FILE_BYTES)
        runtime_fail("cannot read suppressions from '%s': it has %d MB or more", path, MAX_FILE_BYTES >> 20);
    SYSTEM_CALL(SYS_close, file);
    return length;
}

static char *read_text(const char *path) {
    char *bytes = system_map(MAX_FILE_BYTES);
    Text text = text_in(system_map(MAX_TEXT_BYTES), MAX_TEXT_BYTES);
    const char *problem = decode_file(&text, bytes, read_whole(path, bytes));
    Line last = {path, line_number_at(text.bytes, text.bytes + text.length)};
    if (problem) FAIL_AT(last, "%s", problem);
    system_unmap(bytes, MAX_FILE_BYTES);
    return text.bytes;
}

void rules_read(const char *path) {
    char *text = read_text(path);
    rules = system_map(MAX_RULES * sizeof *rules);
    rule_count = 0;
    for (Line line = {path, 1}; *text; line.number++) {
        char *end = text;
        while (*end && !line_ending_at(end)) end++;
        char *next = end + line_ending_at(end);
        *end = '\0';
        text = trim(text);
        if (*text) rules[rule_count++] = parse_rule(text, line);
        text = next;
    }
}

bool rules_exist(void) {
    return rule_count != 0;
}

/* Only the last star is ever given more to match, which keeps the cost at the product of the lengths. */
static bool matches(const char *pattern, const char *name) {
    const char *after_star = NULL, *unmatched = NULL;
    while (*name) {
        uint32_t wanted = *pattern ? next_character(&pattern) : 0;
        if (wanted == '*') {
            after_star = pattern;
            unmatched = name;
        } else if (next_character(&name) != wanted && wanted != '?') {
            if (!after_star) return false;
            next_character(&unmatched);
            pattern = after_star;
            name = unmatched;
        }
    }
    while (*pattern == '*') pattern++;
    return !*pattern;
}

/* Leading directories may be left out, so that a rule holds wherever the project is built. */
static bool matches_path(const char *pattern, const char *path) {
    for (const char *tail = path; tail && *tail; tail++)
        if ((tail == path || tail[-1] == '/') && matches(pattern, tail)) return true;
    return false;
}

static bool applies(const Rule *rule, const Frame *frame) {
    if (rule->subject == SUBJECT_MODULE) return matches_path(rule->pattern, frame->module);
    for (const Place *place = frame->place; place; place = place->inlined_into)
        if (rule->subject == SUBJECT_SOURCE ? matches_path(rule->pattern, place->file)
                                            : place->function && matches(rule->pattern, place->function))
            return true;
    return false;
}

KindSet rules_match(const Frame *frame) {
    KindSet kinds = 0;
    for (const Rule *rule = rules; rule < rules + rule_count; rule++)
        if (applies(rule, frame)) kinds |= rule->kinds;
    return kinds;
}
