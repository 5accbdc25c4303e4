/* static/paths/example.c: writes out a counterexample: what goes wrong, the input, and the steps. */
#include "static/paths/example.h"

#include "static/order.h"
#include "static/paths/frames.h"
#include "static/paths/regions.h"
#include "static/paths/valuation.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A larger input is shown, but not offered as a witness. */
enum { MAX_WITNESS_BYTES = 1 << 22, MAX_WITNESS_ARGUMENTS = 1 << 16 };

typedef LIST(char) Text;

typedef struct {
    Path *path;
    Valuation valuation;
    LIST(Input) inputs;
    bool replayable;
} Writer;

static uint64_t value_of(Writer *writer, Datum datum) {
    return valuation_value(&writer->valuation, datum);
}

static int64_t signed_value_of(Writer *writer, Datum datum) {
    return as_signed(value_of(writer, datum), datum.width);
}

/* ---- The fault ---- */

static const char *object_text(Writer *writer, const Region *region) {
    uint64_t size = value_of(writer, region->size);
    if (region->kind == REGION_SYMBOLIC) return "a block that was freed";
    if (region->kind == REGION_HEAP)
        return POOL_PRINT("a %" PRIu64 "-byte block%s", size,
                          region->life == LIFE_ALIVE ? "" : " that was freed");
    if (region->kind == REGION_LOCAL)
        return POOL_PRINT("a %" PRIu64 "-byte local variable%s", size,
                          region->life == LIFE_ALIVE  ? ""
                          : region->life == LIFE_OVER ? " whose function has returned"
                                                      : " whose scope has ended");
    if (region->kind == REGION_FUNCTION) return POOL_PRINT("the function '%s'", name_of(region->made_at));
    if (region->kind == REGION_FOREIGN) return "memory that the system provides";
    if (LLVMGetLinkage(region->made_at) == LLVMPrivateLinkage)
        return POOL_PRINT("a %" PRIu64 "-byte constant", size);
    return POOL_PRINT("the %" PRIu64 "-byte global '%s'", size, name_of(region->made_at));
}

static const char *fault_text(Writer *writer, const Fault *fault) {
    if (fault->text) return fault->text;
    if (fault->member) {
        const char *bytes =
            POOL_PRINT("%" PRIu64 "-byte access at offset %" PRId64, value_of(writer, fault->size),
                       signed_value_of(writer, fault->member_offset));
        if (fault->member->limit == UINT64_MAX)
            return POOL_PRINT("%s of the member '%s'", bytes, fault->member->name);
        return POOL_PRINT("%s of the %" PRIu64 "-byte member '%s'", bytes, fault->member->limit,
                          fault->member->name);
    }
    int64_t offset = signed_value_of(writer, offset_of(fault->pointer));
    const char *deed = fault->size.width ? POOL_PRINT("%" PRIu64 "-byte %s", value_of(writer, fault->size),
                                                      fault->writes ? "write" : "read")
                                         : "free";
    if (fault->kind == KIND_NULL_DEREFERENCE)
        return POOL_PRINT("%s at offset %" PRId64 " of a null pointer", deed, offset);
    if (!fault->pointer.region)
        return POOL_PRINT("%s at address %#" PRIx64 ", which is in no object", deed, offset);
    const char *object = object_text(writer, region_at(writer->path, fault->pointer.region));
    if (!fault->size.width && !offset) return POOL_PRINT("free of %s", object);
    return POOL_PRINT("%s at offset %" PRId64 " of %s", deed, offset, object);
}

/* ---- Input ---- */

static void append_text(Text *text, const char *more) {
    for (; *more; more++) POOL_APPEND(*text, *more);
}

static void append_given(Writer *writer, Text *text, const Given *given) {
    uint64_t size = value_of(writer, given->value);
    writer->replayable &= text->count + size <= MAX_WITNESS_BYTES;
    for (uint64_t i = 0; i < size && text->count < MAX_WITNESS_BYTES; i++)
        POOL_APPEND(*text, (char)content_value(&writer->valuation, &given->text, i));
}

static const char *terminated(Text text) {
    POOL_APPEND(text, 0);
    return text.items;
}

static const char *escaped(unsigned char byte) {
    if (byte == '\n' || byte == '\t') return byte == '\n' ? "\\n" : "\\t";
    if (byte == '"' || byte == '\\') return POOL_PRINT("\\%c", byte);
    return POOL_PRINT(byte >= ' ' && byte <= '~' ? "%c" : "\\%03o", byte);
}

/* As string literals side by side, with a long run as in `"a" x 8190`. */
static const char *quoted(Text text) {
    enum { LONG_RUN = 16, LONGEST = 400 };
    Text shown = {0};
    bool open = false;
    size_t at = 0;
    for (size_t run; at < text.count && shown.count < LONGEST; at += run) {
        for (run = 1; at + run < text.count && text.items[at + run] == text.items[at];) run++;
        if (run < LONG_RUN) run = 1;
        if (open && run > 1) append_text(&shown, "\""), open = false;
        if (!open) append_text(&shown, shown.count ? " \"" : "\"");
        append_text(&shown, escaped(text.items[at]));
        if (run > 1) append_text(&shown, POOL_PRINT("\" x %zu", run));
        open = run == 1;
    }
    append_text(&shown, !text.count ? "\"\"" : open ? "\"" : "");
    if (at < text.count) append_text(&shown, POOL_PRINT(" and %zu more bytes", text.count - at));
    return terminated(shown);
}

static Text stream_text(Writer *writer, const GivenList *inputs, const char *name) {
    Text text = {0};
    FOR_EACH (item, *inputs) {
        const Given *given = *item;
        if (given->kind < GIVEN_READ_BYTE || given->kind > GIVEN_READ_NUMBER ||
            strcmp(given->name, name) != 0)
            continue;
        if (given->replaces_byte && text.count) text.count--;
        if (given->kind == GIVEN_READ_TEXT)
            append_given(writer, &text, given);
        else if (given->kind == GIVEN_READ_NUMBER)
            append_text(&text, example_digits(&writer->valuation, given));
        else if (signed_value_of(writer, given->value) >= 0)
            POOL_APPEND(text, (char)value_of(writer, given->value));
    }
    return text;
}

static void add_input(Writer *writer, const char *name, const char *value) {
    POOL_APPEND(writer->inputs, (Input){name, value});
}

static void write_arguments(Writer *writer, const GivenList *inputs, bool count_matters,
                            Counterexample *example) {
    LIST(const char *) arguments = {0};
    uint64_t count = value_of(writer, writer->path->search->argc);
    if (count_matters || count > 1) add_input(writer, "argc", POOL_PRINT("%" PRIu64, count));
    size_t index = 0;
    FOR_EACH (given, *inputs) {
        if ((*given)->kind != GIVEN_ARGUMENT) continue;
        Text text = {0};
        append_given(writer, &text, *given);
        if (index || text.count) add_input(writer, POOL_PRINT("argv[%zu]", index), quoted(text));
        if (index++)
            POOL_APPEND(arguments, terminated(text));
        else
            writer->replayable &= !text.count;
    }
    writer->replayable &= count <= MAX_WITNESS_ARGUMENTS;
    while (writer->replayable && arguments.count + 1 < count) POOL_APPEND(arguments, "");
    example->arguments = arguments.items;
    example->argument_count = arguments.count;
}

static void write_inputs(Writer *writer, const Fault *fault, Counterexample *example) {
    enum { MAX_INPUTS = 40 };
    uint64_t used = signature_in(fault->pointer) | signature_in(fault->size);
    if (fault->pointer.region) used |= signature_in(region_at(writer->path, fault->pointer.region)->size);
    for (const Fact *fact = writer->path->facts; fact; fact = fact->older)
        used |= signature_in(fact->condition);
    GivenList inputs = example_inputs(writer->path);
    Datum argc = writer->path->search->argc;
    if (argc.width) write_arguments(writer, &inputs, signature_in(argc) & used, example);
    Text standard = stream_text(writer, &inputs, STANDARD_INPUT);
    example->standard_input = standard.items;
    example->standard_input_size = standard.count;
    FOR_EACH (item, inputs) {
        const Given *given = *item;
        if (!given->name || (given->kind == GIVEN_VALUE && !(signature_in(given->value) & used))) continue;
        bool is_standard = strcmp(given->name, STANDARD_INPUT) == 0;
        writer->replayable &= is_standard;
        bool listed = writer->inputs.count >= MAX_INPUTS;
        FOR_EACH (input, writer->inputs)
            listed |= given->kind != GIVEN_VALUE && strcmp(input->name, given->name) == 0;
        if (listed) continue;
        Text text = {0};
        if (given->kind == GIVEN_TEXT) append_given(writer, &text, given);
        if (given->kind > GIVEN_TEXT)
            text = is_standard ? standard : stream_text(writer, &inputs, given->name);
        POOL_APPEND(writer->inputs,
                    (Input){given->name, given->kind == GIVEN_VALUE
                                             ? POOL_PRINT("%" PRId64, signed_value_of(writer, given->value))
                                             : quoted(text)});
    }
}

/* ---- Steps ---- */

typedef LIST(Note) Notes;

static int by_time(const void *a, const void *b) {
    return compare_numbers(((const Note *)a)->time, ((const Note *)b)->time);
}

static void add_step(Notes *notes, Value at, const char *text, uint32_t time) {
    if (at && LLVMIsAInstruction(at)) POOL_APPEND(*notes, (Note){{at, text}, time, NULL});
}

/* The latest decisions, each once; the calls in progress; and the life of the object. */
static void write_steps(Path *path, const Fault *fault, Counterexample *example) {
    enum { MAX_DECISIONS = 12, MAX_CALLS = 8 };
    Notes notes = {0};
    for (const Note *note = path->notes; note && notes.count < MAX_DECISIONS; note = note->older) {
        bool repeats = false;
        FOR_EACH (newer, notes)
            repeats |= newer->step.at == note->step.at && !strcmp(newer->step.text, note->step.text);
        if (!repeats) add_step(&notes, note->step.at, note->step.text, note->time);
    }
    const Frame *frame = path->frame;
    for (size_t i = 0; i < MAX_CALLS && frame->caller; i++, frame = frame->caller)
        if (frame->subroutine->function)
            add_step(&notes, frame->caller->next->site->at,
                     POOL_PRINT("'%s' is called here", name_of(frame->subroutine->function)),
                     frame->entered_at);
    if (fault->pointer.region) {
        const Region *region = region_at(path, fault->pointer.region);
        bool is_local = region->kind == REGION_LOCAL;
        if (!is_local) add_step(&notes, region->made_at, "the block is allocated here", region->born);
        if (region->died)
            add_step(&notes, region->ended_at,
                     is_local ? "the variable's life ends here" : "the block is freed here", region->died);
    }
    SORT(notes, by_time);
    LIST(Step) steps = {0};
    FOR_EACH (note, notes) POOL_APPEND(steps, note->step);
    example->steps = steps.items;
    example->step_count = steps.count;
}

Counterexample example_of(Path *path, const Fault *fault, Table model) {
    Writer writer = {.path = path, .valuation = valuation_of(path, model), .replayable = !path->unrepeatable};
    Counterexample example = {.kind = fault->kind, .text = fault_text(&writer, fault)};
    write_inputs(&writer, fault, &example);
    write_steps(path, fault, &example);
    example.inputs = writer.inputs.items;
    example.input_count = writer.inputs.count;
    example.replayable = writer.replayable;
    return example;
}
