/* instrument/checks/asks.c: picks the forms that push least. A constant that the entry's name implies costs
 * nothing, and a sum that the entry makes needs no register, nor can it be hoisted into the hot path. */
#include "instrument/checks/asks.h"

#include "instrument/checks/sources.h"

#include <string.h>

#define SPELL(forms) #forms
#define FORMS(forms) SPELL(forms)

enum { MAX_ARGUMENTS = 4 };

typedef struct {
    char forms[MAX_ARGUMENTS + 1];
    Value words[2 * MAX_ARGUMENTS];
    size_t form_count, word_count;
} Arguments;

static void add_number(Arguments *arguments, Value value, const char *forms) {
    static const char digits[] = "z123456789abcdefg";
    int64_t constant = -1;
    constant_integer(value, &constant);
    bool implied = (uint64_t)constant < strlen(digits) && strchr(forms, digits[constant]);
    arguments->forms[arguments->form_count++] = (char)(implied ? digits[constant] : 'v');
    if (!implied) arguments->words[arguments->word_count++] = value;
}

static void add_place(Emitter *emitter, Arguments *arguments, Value place) {
    if (!place || LLVMIsNull(place) || place_number(place)) {
        add_number(arguments, word(emitter, place_number(place)), FORMS(MSAFE_PLACE_FORMS));
        return;
    }
    int64_t offset = 0;
    arguments->words[arguments->word_count++] = strip_constant_offsets(emitter->layout, place, &offset);
    arguments->forms[arguments->form_count++] = offset ? 's' : 'v';
    if (offset) arguments->words[arguments->word_count++] = word(emitter, offset);
}

static void finish(Emitter *emitter, const char *name, Arguments *arguments) {
    emit_ask(emitter, arena_print(&emitter->arena, "%s%s", name, arguments->forms), arguments->words,
             arguments->word_count);
}

void emit_ask_access(Emitter *emitter, MsafeUse use, Value source, Value root, Value offset, Value size) {
    static const char *const names[] = {
        [MSAFE_READ] = MSAFE_ASK_READ, [MSAFE_WRITE] = MSAFE_ASK_WRITE, [MSAFE_ESCAPE] = MSAFE_ASK_ESCAPE};
    Arguments arguments = {0};
    if (use != MSAFE_ESCAPE) add_place(emitter, &arguments, source);
    add_number(&arguments, root, "");
    add_number(&arguments, offset, FORMS(MSAFE_OFFSET_FORMS));
    if (use != MSAFE_ESCAPE) add_number(&arguments, size, FORMS(MSAFE_SIZE_FORMS));
    finish(emitter, names[use], &arguments);
}

void emit_tell_move(Emitter *emitter, Value destination, Value source, Value root, Value offset) {
    Arguments arguments = {0};
    add_place(emitter, &arguments, destination);
    add_place(emitter, &arguments, source);
    add_number(&arguments, root, "");
    add_number(&arguments, offset, FORMS(MSAFE_OFFSET_FORMS));
    finish(emitter, MSAFE_TELL_MOVE, &arguments);
}

void emit_tell_copy(Emitter *emitter, Value destination, Value source, Value size) {
    Arguments arguments = {0};
    add_place(emitter, &arguments, destination);
    add_place(emitter, &arguments, source);
    add_number(&arguments, size, "");
    finish(emitter, MSAFE_TELL_COPY, &arguments);
}
