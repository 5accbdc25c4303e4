/* runtime/report/record.c: a line is valid UTF-8 and holds no control, whatever bytes the names have. */
#include "runtime/report/record.h"

#include "runtime/base/system.h"
#include "runtime/report/arena.h"
#include "runtime/report/render.h"
#include "runtime/report/source.h"
#include "runtime/report/wording.h"

#include <limits.h>
#include <sys/utsname.h>
#include <time.h>

enum { COMMAND_BYTES = 32 << 10 };

static void add_string(Text *line, const char *string) {
    text_add_byte(line, '"');
    while (*string) {
        uint32_t character = next_character(&string);
        if (character == '"' || character == '\\') text_add_byte(line, '\\');
        if (character == '\n')
            text_add_raw(line, "\\n");
        else if (is_control(character))
            text_format(line, "\\u%x%x%x%x", character >> 12, character >> 8 & 0xf, character >> 4 & 0xf,
                        character & 0xf);
        else
            text_add_utf8(line, character);
    }
    text_add_byte(line, '"');
}

/* Starts an element of a list or an object. */
static void separate(Text *line) {
    char last = line->bytes[line->length - 1];
    if (last != '{' && last != '[') text_add_byte(line, ',');
}

static void add_key(Text *line, const char *key) {
    separate(line);
    text_format(line, "\"%s\":", key);
}

/* What is not known is left out. */
static void add_text_field(Text *line, const char *key, const char *text) {
    if (!text || !*text) return;
    add_key(line, key);
    add_string(line, text);
}

static void add_number_field(Text *line, const char *key, size_t number) {
    add_key(line, key);
    text_format(line, "%zu", number);
}

/* A string, since many readers keep only 53 bits of a number. */
static void add_address_field(Text *line, const char *key, uintptr_t address) {
    add_key(line, key);
    text_format(line, "\"0x%zx\"", address);
}

static void add_frame(Text *line, const Stack *stack, const Frame *frame, const Place *place) {
    bool blamed = frame == stack->blamed_frame && place == stack->blamed_place;
    separate(line);
    text_add_byte(line, '{');
    add_text_field(line, "module", frame->module);
    add_address_field(line, "offset", frame->module ? frame->offset : frame->pc);
    if (place) {
        add_text_field(line, "function", place->function);
        add_text_field(line, "file", place->file);
        if (place->line) add_number_field(line, "line", place->line);
        if (place->column) add_number_field(line, "column", place->column);
        if (place->column && blamed && stack->source_line)
            add_number_field(
                line, "character",
                source_character_column(stack->source_line, stack->source_length, place->column));
        if (place->inlined_into) text_add_raw(line, ",\"inlined\":true");
    }
    text_add_raw(line, blamed ? ",\"blamed\":true}" : "}");
}

static void add_stack(Text *line, const Stack *stack, const char *role) {
    if (!stack->depth) return;
    separate(line);
    text_format(line, "{\"role\":\"%s\"", role);
    if (stack->thread != UNKNOWN_THREAD) add_number_field(line, "thread", stack->thread);
    text_add_raw(line, ",\"frames\":[");
    for (const Frame *frame = stack->frames; frame < stack->frames + stack->depth; frame++) {
        const Place *place = frame->place;
        do add_frame(line, stack, frame, place);
        while (place && (place = place->inlined_into));
    }
    text_add_raw(line, "]}");
}

/* The fields that every line of a report has. */
static const char *describe_process(const Report *report) {
    Text fields = arena_text(8 * (COMMAND_BYTES + 2 * PATH_MAX)); /* a byte may take six */
    struct timespec now = {0};
    struct utsname machine = {0};
    char *program = arena_take(PATH_MAX);
    SYSTEM_CALL(SYS_clock_gettime, CLOCK_REALTIME, &now);
    SYSTEM_CALL(SYS_uname, &machine);
    SYSTEM_CALL(SYS_readlink, "/proc/thread-self/exe", program, PATH_MAX - 1);
    text_format(&fields, "\"time\":%zu,\"process\":%d", (size_t)now.tv_sec, report->process);
    add_text_field(&fields, "host", machine.nodename);
    add_text_field(&fields, "program", program);
    add_text_field(&fields, "directory", report->directory);
    size_t size = 0;
    const char *word = arena_read_file("/proc/thread-self/cmdline", &size);
    if (!word || size > COMMAND_BYTES) return fields.bytes;
    text_add_raw(&fields, ",\"command\":[");
    for (const char *end = word + size; word < end; word++) {
        separate(&fields);
        add_string(&fields, word);
        while (*word) word++;
    }
    text_add_byte(&fields, ']');
    return fields.bytes;
}

static void add_line(Text *line, const Report *report, const char *process, Text *scratch) {
    text_format(line, "{\"version\":%d", RECORD_VERSION);
    add_text_field(line, "kind", kind_name(report->finding.kind));
    *scratch = text_in(scratch->bytes, scratch->capacity);
    describe_deed(scratch, report);
    add_text_field(line, "message", scratch->bytes);
    if (report->finding.cause == CAUSE_STACK_OVERFLOW) text_add_raw(line, ",\"stack_overflow\":true");
    text_add_byte(line, ',');
    text_add_raw(line, process);
    text_add_raw(line, ",\"stacks\":[");
    add_stack(line, &report->stacks[STACK_OF_ERROR], "error");
    add_stack(line, &report->stacks[STACK_OF_FREE], "freed");
    add_stack(line, &report->stacks[STACK_OF_ALLOCATION], "allocated");
    add_stack(line, &report->stacks[STACK_OF_LEAK], "allocated");
    text_add_byte(line, ']');
    *scratch = text_in(scratch->bytes, scratch->capacity);
    render_report(scratch, report, false);
    add_text_field(line, "text", scratch->bytes);
    text_add_raw(line, "}\n");
}

void record_report(Text *lines, const Report *report) {
    const char *process = describe_process(report);
    Text scratch = arena_text(REPORT_BYTES);
    if (!report->finding.leaks) {
        add_line(lines, report, process, &scratch);
        return;
    }
    Report *single = arena_take(sizeof *single);
    *single = *report;
    single->finding.leak_count = 1;
    for (size_t i = 0; i < report->finding.leak_count && i < MAX_LEAK_STACKS; i++) {
        const Stack *stack = &report->stacks[STACK_OF_LEAK + i];
        Stack *copy = &single->stacks[STACK_OF_LEAK];
        *copy = *stack;
        if (stack->blamed_frame) copy->blamed_frame = copy->frames + (stack->blamed_frame - stack->frames);
        single->finding.leaks = &report->finding.leaks[i];
        add_line(lines, single, process, &scratch);
    }
}
