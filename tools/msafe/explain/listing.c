/* tools/msafe/explain/listing.c: a line's marks and notes carry the same numbers. A note without a column has
 * neither. Invariant: every remark gets a note, even where its line or its file is not there to be shown. */
#include "tools/msafe/explain/listing.h"

#include "instrument/shared/excerpt.h"
#include "runtime/report/source.h"
#include "tools/msafe/explain/html.h"

#include <ctype.h>
#include <string.h>

enum { CONTEXT_LINES = 2, LINES_A_BLOCK = 100 };

typedef struct {
    unsigned number;
    const char *text; /* without its ending; null if the file has no such line */
    size_t length;
    const Remark *first, *end;
} Line;

static bool is_name_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || byte == '$' || byte & 0x80;
}

/* Clang places an access at a name or an operator. */
static const char *token_end(const char *start, const char *limit) {
    const char *end = start;
    while (end < limit && is_name_byte(*end)) end++;
    if (end != start) return end;
    static const char *const operators[] = {"<<=", ">>=", "++", "--", "->"};
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++) {
        end = after_prefix(start, operators[i]);
        if (end && end <= limit) return end;
    }
    return start + 1 < limit && start[1] == '=' ? start + 2 : start + 1;
}

static const Remark *after_column(const Line *line, const Remark *remark) {
    const Remark *next = remark;
    while (next != line->end && next->column == remark->column) next++;
    return next;
}

/* Of a place's verdicts, the one that costs most at run time. */
static Verdict dearest(const Remark *first, const Remark *end) {
    static const int costs[] = {
        [VERDICT_PROVED] = 0, [VERDICT_MERGED] = 1, [VERDICT_HOISTED] = 2, [VERDICT_CHECKED] = 3};
    Verdict verdict = VERDICT_PROVED;
    for (; first != end; first++)
        if (costs[first->verdict] > costs[verdict]) verdict = first->verdict;
    return verdict;
}

static void print_code(const Line *line) {
    const char *after_mark = after_prefix(line->text, UTF8_BYTE_ORDER_MARK);
    const char *at = after_mark ? after_mark : line->text, *end = line->text + line->length;
    unsigned number = 0;
    for (const Remark *remark = line->first, *next; remark != line->end; remark = next) {
        next = after_column(line, remark);
        if (!remark->column) continue;
        if (remark->column > line->length) break;
        const char *start = line->text + remark->column - 1;
        if (start < at) start = at;
        if (start == end) break;
        html_print_span(at, start);
        bool is_followed =
            next != line->end && next->column <= line->length && line->text + next->column - 1 > start;
        at = token_end(start, is_followed ? line->text + next->column - 1 : end);
        printf("<mark class=\"%s\" data-n=\"%u\">", verdict_name(dearest(remark, next)), ++number);
        html_print_span(start, at);
        fputs("</mark>", stdout);
    }
    html_print_span(at, end);
}

static void print_note(const Remark *remark, unsigned number, size_t copies) {
    const char *verdict = verdict_name(remark->verdict); /* a number of 0 is left out */
    printf("<li class=\"%s\" data-n=\"%.0u\"><b>%s</b> ", verdict, number, verdict);
    if (copies > 1) printf("%zu &times; ", copies);
    html_print(remark->access);
    if (!same_string(remark->function, remark->origin)) {
        fputs(", inlined in ", stdout);
        html_print(remark->function);
    }
    fputs(": <span>", stdout);
    if (*remark->prover) fputs("by ", stdout);
    html_print(remark->prover);
    if (*remark->prover) fputs(": ", stdout);
    html_print(*remark->reason ? remark->reason
                               : "its bytes always lie in a live object"); /* a plain proof */
    fputs("</span></li>", stdout);
}

static void print_notes(const Line *line) {
    fputs("<ul>", stdout);
    unsigned number = 0;
    for (const Remark *remark = line->first, *next; remark != line->end; remark = next) {
        number += remark->column && (remark == line->first || remark[-1].column != remark->column);
        for (next = remark; next != line->end && compare_remarks(remark, next) == 0;) next++;
        print_note(remark, number, (size_t)(next - remark));
    }
    fputs("</ul>", stdout);
}

typedef struct {
    size_t file;
    unsigned printed, latest; /* how many lines, and the number of the last */
} Listing;

/* The browser lays out only the blocks that are in view. */
static void print_line(Listing *listing, const Line *line) {
    if (listing->printed++ && line->number > listing->latest + 1) puts("<div class=\"gap\"></div>");
    if (listing->printed % LINES_A_BLOCK == 0) puts("</div><div class=\"block\">");
    listing->latest = line->number;
    printf("<div id=\"" LINE_ID "\"><i>%u</i><code>", listing->file, line->number, line->number);
    if (line->text) print_code(line);
    fputs("</code>", stdout);
    if (line->first != line->end) print_notes(line);
    puts("</div>");
}

static void take_remarks(Line *line, const Remark *end) {
    line->first = line->end;
    while (line->end != end && line->end->line == line->number) line->end++;
}

static bool is_near_access(const SurveyedFile *file, const Line *line) {
    return (line->end != file->first && line->end[-1].line + CONTEXT_LINES >= line->number) ||
           (line->end != file->first + file->count && line->end->line <= line->number + CONTEXT_LINES);
}

void listing_print(const SurveyedFile *file, size_t index) {
    size_t size = 0;
    const char *rest = excerpt_file(file->path, &size), *end = rest ? rest + size : NULL;
    if (!rest) puts("<p>The text of this file cannot be read.</p>");
    puts("<div class=\"listing\"><div class=\"block\">");
    Listing listing = {.file = index};
    const Remark *last = file->first + file->count;
    Line line = {.end = file->first};
    for (; rest != end; line.number++) { /* a remark that has no line is on line 0 */
        take_remarks(&line, last);
        line.text = line.number ? source_next_line(&rest, end, &line.length) : NULL;
        if (line.first != line.end || (line.text && (file->is_source || is_near_access(file, &line))))
            print_line(&listing, &line);
    }
    while (line.end != last) {
        line = (Line){.number = line.end->line, .end = line.end};
        take_remarks(&line, last);
        print_line(&listing, &line);
    }
    puts("</div></div>");
}
