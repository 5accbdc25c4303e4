/* runtime/report/source.c: lines and columns are counted as clang counts them: a line ends at LF, CR LF or a
 * lone CR, and a column is a byte, those of a byte-order mark included. */
#include "runtime/report/source.h"

#include "runtime/report/decode.h"

enum { TAB_CELLS = 8, SHOWN_CELLS = 120, CELLS_BEFORE_CARET = 80 };

static const char ellipsis[] = "...";

const char *source_next_line(const char **cursor, const char *end, size_t *length) {
    const char *start = *cursor, *ending = start;
    while (ending < end && !line_ending_at(ending)) ending++;
    *length = (size_t)(ending - start);
    *cursor = ending + line_ending_at(ending);
    return start;
}

const char *source_find_line(const char *contents, size_t size, unsigned line, size_t *length) {
    const char *end = contents + size;
    for (unsigned number = 1; contents < end; number++) {
        const char *start = source_next_line(&contents, end, length);
        if (number == line) return start;
    }
    return NULL;
}

/* A position in a line, in bytes and in cells. */
typedef struct {
    const char *at;
    size_t cell;
} Position;

static uint32_t advance(Position *position) {
    uint32_t character = next_character(&position->at);
    position->cell += character == '\t' ? TAB_CELLS - position->cell % TAB_CELLS : character_width(character);
    return character;
}

static void show_next(Text *text, Position *position) {
    size_t cell = position->cell;
    uint32_t character = advance(position);
    if (character == '\t')
        text_pad(text, text->length + position->cell - cell);
    else
        text_add_character(text, character);
}

long source_show_line(Text *text, const char *line, size_t length, unsigned column) {
    const char *after_mark = after_prefix(line, UTF8_BYTE_ORDER_MARK), *end = line + length;
    Position shown = {after_mark ? after_mark : line, 0}, caret = shown;
    bool has_caret = column >= 1 && column <= length;
    while (has_caret && caret.at < line + column - 1) advance(&caret);

    Position last = caret;
    while (last.at < end && last.cell <= SHOWN_CELLS) advance(&last);
    while (last.cell > SHOWN_CELLS && caret.cell - shown.cell > CELLS_BEFORE_CARET) advance(&shown);

    size_t first_cell = shown.cell, lead = first_cell ? sizeof ellipsis - 1 : 0;
    if (lead) text_add_raw(text, ellipsis);
    const char *limit = caret.at + (size_t)SHOWN_CELLS * sizeof(uint32_t); /* against endless zero widths */
    while (shown.at < end && shown.at < limit && shown.cell - first_cell < SHOWN_CELLS)
        show_next(text, &shown);
    if (shown.at < end) text_add_raw(text, ellipsis);
    return has_caret ? (long)(lead + caret.cell - first_cell) : -1;
}

unsigned source_character_column(const char *line, size_t length, unsigned column) {
    if (!column || column > length) return column;
    const char *after_mark = after_prefix(line, UTF8_BYTE_ORDER_MARK);
    unsigned character = 1;
    for (const char *at = after_mark ? after_mark : line; at < line + column - 1; character++)
        next_character(&at);
    return character;
}
