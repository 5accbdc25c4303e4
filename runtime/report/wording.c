/* runtime/report/wording.c: puts a finding into words. It says only what is known: an object that died long
 * ago has no base or size, and an access that the processor refused has no size. */
#include "runtime/report/wording.h"

const CarvingWords carving_words[] = {
    [NOT_CARVED] = {NULL, NULL, "Allocated by", "Freed by"},
    [CARVED_OBJECT] = {"pool object", " that was retired", "Declared by", "Retired by"},
    [CARVED_REGION] = {"region", " that was poisoned", "Unpoisoned by", "Poisoned by"},
};

static const char *object_noun(const Report *report) {
    static const char *const by_label[] = {
        [MSAFE_LOCAL] = "local variable", [MSAFE_OUTER_LOCAL] = "local variable",
        [MSAFE_ALLOCA] = "stack block",   [MSAFE_GLOBAL] = "global variable",
        [MSAFE_LITERAL] = "literal",      [MSAFE_THREAD_LOCAL] = "thread-local variable",
        [MSAFE_MEMBER] = "array member",
    };
    static const char *const by_storage[] = {
        [STORAGE_HEAP] = "block",
        [STORAGE_STACK] = "stack object",
        [STORAGE_GLOBAL] = "global object",
        [STORAGE_MEMBER] = "array member",
    };
    if (report->finding.object.carving) return carving_words[report->finding.object.carving].noun;
    return report->label.known ? by_label[report->label.kind] : by_storage[report->finding.object.storage];
}

static const char *const life_clauses[] = {
    [LIFE_LIVE] = "",
    [LIFE_FREED] = " that was freed",
    [LIFE_RETURNED] = " whose function has returned",
    [LIFE_OUT_OF_SCOPE] = " whose scope has ended",
};

static const char *const cause_clauses[] = {
    [CAUSE_NONE] = "",
    [CAUSE_UNMAPPED] = ", which is not mapped",
    [CAUSE_PROTECTED] = ", whose protection forbids it",
    [CAUSE_READ_ONLY] = ", which is read-only memory",
    [CAUSE_UNBACKED] = ", which is mapped with nothing behind it, as past the end of a file",
    [CAUSE_STACK_OVERFLOW] = ", beyond the end of the stack: a stack overflow",
    [CAUSE_INVALID_POINTER] = ", which no memory can have",
};

static bool is_release(const Finding *finding) {
    return finding->deed == DEED_FREE || finding->deed == DEED_RETIRE;
}

static const char *life_clause(const Object *object) {
    bool carved_and_ended = object->carving && object->life == LIFE_FREED;
    return carved_and_ended ? carving_words[object->carving].ended : life_clauses[object->life];
}

/* "offset 40 of a 40-byte block", or as much of that as is known. */
static void describe_target(Text *text, const Report *report) {
    const Finding *finding = &report->finding;
    const Object *object = &finding->object;
    if (object->storage == STORAGE_NONE) {
        text_format(text, "address 0x%zx", finding->address);
        return;
    }
    if (!object->base)
        text_format(text, "address 0x%zx in a ", finding->address);
    else if (is_release(finding) && finding->address == object->base)
        text_format(text, "a %zu-byte ", object->size);
    else
        text_format(text, "offset %zd of a %zu-byte ", (ptrdiff_t)(finding->address - object->base),
                    object->size);
    text_format(text, "%s%s", object_noun(report), life_clause(object));
}

static void describe_access(Text *text, const Report *report) {
    static const char *const verbs[] = {
        [DEED_READ] = "read at",
        [DEED_WRITE] = "write at",
        [DEED_ACCESS] = "access at",
        [DEED_JUMP] = "call or jump through a bad pointer, to",
    };
    const Finding *finding = &report->finding;
    if (finding->cause == CAUSE_INVALID_OPERAND) {
        text_add_raw(text,
                     "access to a non-canonical address, or to a misaligned one by a vector instruction");
        return;
    }
    if (finding->cause == CAUSE_NONE) text_format(text, "%zu-byte ", finding->size);
    text_format(text, "%s ", verbs[finding->deed]);
    describe_target(text, report);
    if (finding->kind != KIND_NULL_DEREFERENCE) text_add_raw(text, cause_clauses[finding->cause]);
    if (finding->function) text_format(text, ", in %s", finding->function);
    if (finding->prover) text_format(text, ", whose check %s had removed", finding->prover);
}

void describe_amount(Text *text, const Leak *leaks, size_t count) {
    size_t bytes = 0;
    size_t blocks = 0;
    for (size_t i = 0; i < count; i++) bytes += leaks[i].bytes, blocks += leaks[i].blocks;
    text_format(text, "%zu byte%s in %zu block%s", bytes, plural(bytes), blocks, plural(blocks));
}

void describe_deed(Text *text, const Report *report) {
    const Finding *finding = &report->finding;
    if (is_release(finding)) {
        text_format(text, "%s of ", finding->function);
        describe_target(text, report);
        if (finding->object.storage == STORAGE_NONE)
            text_add_raw(text, finding->deed == DEED_FREE ? ", which malloc did not return"
                                                          : ", where no object is declared");
    } else if (finding->deed == DEED_DECLARE) {
        text_format(text, "%s of %zu bytes at ", finding->function, finding->size);
        describe_target(text, report);
        text_add_raw(text, " that has not been retired");
    } else if (finding->deed == DEED_LOSE) {
        describe_amount(text, finding->leaks, finding->leak_count);
        text_add_raw(text, " that the program can no longer reach");
    } else if (finding->deed == DEED_COPY) {
        text_format(text, "%zu-byte destination at 0x%zx overlaps %zu-byte source at 0x%zx, in %s",
                    finding->size, finding->address, finding->source_size, finding->source,
                    finding->function);
    } else {
        describe_access(text, report);
    }
}

void describe_object(Text *text, const Report *report) {
    const Object *object = &report->finding.object;
    const Label *label = &report->label;
    if (object->base) text_format(text, "%zu-byte ", object->size);
    text_format(text, "%s%s", object->storage == STORAGE_HEAP && !object->carving ? "heap " : "",
                object_noun(report));
    if (*label->name) text_format(text, " '%s'", label->name);
    if (*label->function) text_format(text, " of %s", label->function);
    if (object->base)
        text_format(text, " at 0x%zx", object->base);
    else
        text_add_raw(text, " that died too long ago for more to be known");
}

void describe_position(Text *text, const Report *report) {
    const Finding *finding = &report->finding;
    const Object *object = &finding->object;
    if (!object->base || (finding->deed != DEED_READ && finding->deed != DEED_WRITE)) return;
    size_t offset = finding->address - object->base;
    if ((ptrdiff_t)offset < 0) {
        text_format(text, "The access starts %zu byte%s before it.", -offset, plural(-offset));
    } else if (offset > object->size) {
        size_t gap = offset - object->size;
        text_format(text, "The access starts %zu byte%s after its end.", gap, plural(gap));
    } else if (finding->size > object->size - offset) {
        size_t excess = finding->size - (object->size - offset);
        text_format(text, "The access runs %zu byte%s past its end.", excess, plural(excess));
    }
}
