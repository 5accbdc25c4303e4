/* instrument/checks/asks.c: picks the forms that store least. A constant that the entry's name implies costs
 * nothing, and a sum that the entry makes needs no register, nor can it be hoisted into the hot path. */
#include "instrument/checks/asks.h"

#include "instrument/checks/sources.h"
#include "static/roots.h"

#include <string.h>

#define SPELL(forms) #forms
#define FORMS(forms) SPELL(forms)
#define WORD_OF(field) (offsetof(MsafeAsk, field) / sizeof(uint64_t))

typedef struct {
    Emitter *emitter;
    char forms[4];
    Value words[sizeof(MsafeAsk) / sizeof(uint64_t)];
} Ask;

static void add_form(Ask *ask, char form) {
    ask->forms[strlen(ask->forms)] = form;
}

static void add_number(Ask *ask, size_t index, Value value, const char *forms) {
    static const char digits[] = "z123456789abcdefg";
    int64_t constant = -1;
    constant_integer(value, &constant);
    bool implied =
        (uint64_t)constant < strlen(digits) && digits[constant] != 'a' && strchr(forms, digits[constant]);
    add_form(ask, (char)(implied ? digits[constant] : 'v'));
    if (!implied) ask->words[index] = value;
}

/* The access needs its address anyway. An offset would be one more value for loops to keep up to date. */
static void add_offset(Ask *ask, Target target) {
    Emitter *emitter = ask->emitter;
    int64_t skipped = 0;
    Value base = strip_constant_offsets(emitter->layout, target.pointer, &target.displacement);
    if (base == strip_constant_offsets(emitter->layout, target.root, &skipped)) {
        Value offset = word(emitter, (uint64_t)target.displacement - (uint64_t)skipped);
        add_number(ask, WORD_OF(offset), offset, FORMS(MSAFE_OFFSET_FORMS));
        return;
    }
    add_form(ask, 'a');
    ask->words[WORD_OF(offset)] = base;
    ask->words[WORD_OF(displacement)] = word(emitter, target.displacement);
}

static Value emit_activation(Emitter *emitter) {
    return emit_call(emitter, emitter->ptr, "llvm.addressofreturnaddress.p0", NULL, 0);
}

/* A merge of places may be any of them. */
static void add_place(Ask *ask, size_t index, Value place) {
    Emitter *emitter = ask->emitter;
    if (!place || LLVMIsNull(place)) {
        add_form(ask, 'z');
        return;
    }
    unsigned number = place_number(place);
    int64_t offset = 0;
    Value base = number ? word(emitter, number) : strip_constant_offsets(emitter->layout, place, &offset);
    add_form(ask, offset ? 's' : 'v');
    ask->words[index] = base;
    if (offset)
        ask->words[index + 1] = word(emitter, offset);
    else if (number ? number - MSAFE_RESULT >= MSAFE_RESULT_FIELDS : is_merge(place))
        ask->words[index + 1] = emit_activation(emitter);
}

#define NAME_AND_WORDS(name, ask)                                               \
    arena_print(&(ask).emitter->arena, "%s%s", name, (ask).forms), (ask).words, \
        sizeof(ask).words / sizeof(Value)

static Ask begin(Emitter *emitter, Value root, Value source) {
    Ask ask = {.emitter = emitter, .words[WORD_OF(root)] = root};
    add_place(&ask, WORD_OF(source), source);
    return ask;
}

void emit_ask_access(Emitter *emitter, MsafeUse use, Value source, Target target, Value size) {
    Ask ask = begin(emitter, target.root, source);
    add_offset(&ask, target);
    add_number(&ask, WORD_OF(size), size, FORMS(MSAFE_SIZE_FORMS));
    emit_ask(emitter, NAME_AND_WORDS(use == MSAFE_READ ? MSAFE_ASK_READ : MSAFE_ASK_WRITE, ask));
}

void emit_ask_escape(Emitter *emitter, Target target, Value subtrahend) {
    Ask ask = {.emitter = emitter, .words[WORD_OF(root)] = target.root};
    add_number(&ask, WORD_OF(source), subtrahend ? emit_word(emitter, subtrahend) : word(emitter, 0),
               FORMS(MSAFE_PLACE_FORMS));
    add_offset(&ask, target);
    emit_ask(emitter, NAME_AND_WORDS(MSAFE_ASK_ESCAPE, ask));
}

Value emit_ask_bounds(Emitter *emitter, Value source, Value root) {
    Ask ask = begin(emitter, root, source);
    return emit_ask_for_pair(emitter, NAME_AND_WORDS(MSAFE_ASK_BOUNDS, ask));
}

void emit_tell_move(Emitter *emitter, Value destination, Value callee, Value source, Target target) {
    Ask ask = begin(emitter, target.root, source);
    add_offset(&ask, target);
    unsigned number = place_number(destination);
    if (number - MSAFE_ARGUMENT < MSAFE_FOLLOWED_ARGUMENTS) {
        add_form(&ask, 'v');
        ask.words[WORD_OF(destination.place)] = word(emitter, number);
        ask.words[WORD_OF(destination.context)] = callee ? callee : word(emitter, 0);
    } else {
        add_place(&ask, WORD_OF(destination), destination);
    }
    emit_ask(emitter, NAME_AND_WORDS(MSAFE_TELL_MOVE, ask));
}

void emit_tell_copy(Emitter *emitter, Value destination, Value source, Value size) {
    Ask ask = begin(emitter, NULL, source);
    ask.words[WORD_OF(offset)] = size;
    add_place(&ask, WORD_OF(destination), destination);
    emit_ask(emitter, NAME_AND_WORDS(MSAFE_TELL_COPY, ask));
}

void emit_tell_entry(Emitter *emitter, Value function) {
    emit_ask(emitter, MSAFE_TELL_ENTRY, VALUES(function, emit_activation(emitter)));
}
