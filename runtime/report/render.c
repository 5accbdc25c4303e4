/* runtime/report/render.c: the text form of a report. Tools match its first and last lines, so color never
 * falls inside "==PID==ERROR: msafe: KIND:" or inside the summary. */
#include "runtime/report/render.h"

#include "runtime/report/source.h"
#include "runtime/report/style.h"
#include "runtime/report/wording.h"

enum { GUTTER_CELLS = 10 };

typedef struct {
    Text *text;
    const Report *report;
    bool colored;
} Page;

static void set_style(const Page *page, const char *style) {
    if (page->colored) text_add_raw(page->text, style);
}

static void end_styled_line(const Page *page) {
    set_style(page, PLAIN);
    text_add_raw(page->text, "\n");
}

/* A path under the working directory is shown from there. */
static void add_path(const Page *page, const char *path) {
    const char *directory = page->report->directory;
    const char *rest = directory[0] && directory[1] ? after_prefix(path, directory) : NULL;
    for (; rest; rest = after_prefix(path, "./")) path = rest;
    text_format(page->text, "%s", path);
}

/* "FILE:LINE:COLUMN in FUNCTION"; without source, the module and offset that a symbolizer would need. */
static void add_place(const Page *page, const Frame *frame, const Place *place) {
    if (place && place->file) {
        add_path(page, place->file);
        if (place->line) text_format(page->text, ":%u", place->line);
        if (place->line && place->column) text_format(page->text, ":%u", place->column);
    } else if (frame->module) {
        text_format(page->text, "%s+0x%zx", frame->module, frame->offset);
    } else {
        text_format(page->text, "0x%zx", frame->pc);
    }
    if (place && place->function) text_format(page->text, " in %s", place->function);
}

static void add_frames(const Page *page, const Stack *stack) {
    unsigned number = 0;
    for (const Frame *frame = stack->frames; frame < stack->frames + stack->depth; frame++) {
        const Place *place = frame->place;
        do {
            bool blamed = frame == stack->blamed_frame && place == stack->blamed_place;
            text_format(page->text, "    #%u ", number++);
            if (blamed) set_style(page, BOLD);
            add_place(page, frame, place);
            if (place && place->inlined_into) text_add_raw(page->text, " (inlined)");
            if (blamed) set_style(page, PLAIN);
            text_add_raw(page->text, "\n");
        } while (place && (place = place->inlined_into));
    }
    if (stack->depth == MAX_FRAMES) text_add_raw(page->text, "    ...\n");
}

static void add_gutter(const Page *page, unsigned line) {
    char bytes[GUTTER_CELLS + 1];
    Text number = text_in(bytes, sizeof bytes);
    if (line) text_format(&number, "%u", line);
    set_style(page, FAINT);
    text_pad(page->text, page->text->length + GUTTER_CELLS - number.length);
    text_format(page->text, "%s | ", number.bytes);
    set_style(page, PLAIN);
}

static void add_source(const Page *page, const Stack *stack) {
    if (!stack->source_line) return;
    const Place *place = stack->blamed_place;
    add_gutter(page, place->line);
    long caret = source_show_line(page->text, stack->source_line, stack->source_length, place->column);
    text_add_raw(page->text, "\n");
    if (caret < 0) return;
    add_gutter(page, 0);
    text_pad(page->text, page->text->length + (size_t)caret);
    set_style(page, GREEN);
    text_add_raw(page->text, "^");
    end_styled_line(page);
}

static void add_stack(const Page *page, StackRole role, const char *heading) {
    const Stack *stack = &page->report->stacks[role];
    if (!stack->depth) return;
    text_add_raw(page->text, "\n");
    set_style(page, CYAN);
    if (stack->thread == UNKNOWN_THREAD)
        text_format(page->text, "%s an unnumbered thread:", heading);
    else
        text_format(page->text, "%s thread T%u:", heading, stack->thread);
    end_styled_line(page);
    add_frames(page, stack);
    add_source(page, stack);
}

static void add_object(const Page *page) {
    const Report *report = page->report;
    if (report->finding.object.storage == STORAGE_NONE) return;
    text_add_raw(page->text, "\nThe object is a ");
    describe_object(page->text, report);
    if (*report->label.place) {
        text_add_raw(page->text, ", declared at ");
        add_path(page, report->label.place);
    }
    text_add_raw(page->text, ".\n");
    size_t before = page->text->length;
    describe_position(page->text, report);
    if (page->text->length > before) text_add_raw(page->text, "\n");
    const CarvingWords *words = &carving_words[report->finding.object.carving];
    add_stack(page, STACK_OF_FREE, words->ended_by);
    add_stack(page, STACK_OF_ALLOCATION, words->begun_by);
}

static void add_leaks(const Page *page) {
    const Finding *finding = &page->report->finding;
    for (size_t i = 0; i < finding->leak_count && i < MAX_LEAK_STACKS; i++) {
        const Stack *stack = &page->report->stacks[STACK_OF_LEAK + i];
        text_add_raw(page->text, "\n");
        set_style(page, CYAN);
        text_add_raw(page->text, finding->leaks[i].indirect ? "Indirect leak of " : "Direct leak of ");
        describe_amount(page->text, &finding->leaks[i], 1);
        text_add_raw(page->text, ", allocated at:");
        end_styled_line(page);
        add_frames(page, stack);
        add_source(page, stack);
    }
    if (finding->leak_count <= MAX_LEAK_STACKS) return;
    text_add_raw(page->text, "\nNot shown: ");
    describe_amount(page->text, finding->leaks + MAX_LEAK_STACKS, finding->leak_count - MAX_LEAK_STACKS);
    text_add_raw(page->text, ".\n");
}

void render_report(Text *text, const Report *report, bool colored) {
    const Page *page = &(Page){text, report, colored};
    const char *kind = kind_name(report->finding.kind);

    set_style(page, RED);
    text_format(text, "==%d==ERROR: msafe: %s: ", report->process, kind);
    describe_deed(text, report);
    end_styled_line(page);

    add_stack(page, STACK_OF_ERROR, "In");
    add_object(page);
    add_leaks(page);
    if (report->lacks_symbolizer)
        text_add_raw(text, "\nNo symbolizer answered. For source lines, install llvm-symbolizer or name one "
                           "in MSAFE_OPTIONS=symbolizer=PATH.\n");

    const Stack *stack = &report->stacks[report->finding.leaks ? STACK_OF_LEAK : STACK_OF_ERROR];
    text_add_raw(text, "\n");
    set_style(page, BOLD);
    text_format(text, "SUMMARY: msafe: %s ", kind);
    add_place(page, stack->blamed_frame ? stack->blamed_frame : stack->frames, stack->blamed_place);
    end_styled_line(page);
}

void render_stack(Text *text, const Report *report, bool colored) {
    add_frames(&(Page){text, report, colored}, &report->stacks[STACK_OF_ERROR]);
}

void render_object(Text *text, const Report *report, bool colored) {
    const Finding *finding = &report->finding;
    text_format(text, "Address 0x%zx lies in %s object that msafe knows.\n", finding->address,
                finding->object.storage == STORAGE_NONE ? "no" : "an");
    add_object(&(Page){text, report, colored});
}
