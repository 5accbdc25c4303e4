/* static/paths/libc/characters.c: models of <ctype.h>, in the "C" locale. */
#include "static/paths/libc/models.h"
#include "static/verify/host.h"

#include <ctype.h>

enum { FIRST_CHARACTER = -CLASS_TABLE_ZERO };
enum { CLASSES, LOWER_CASE, UPPER_CASE };

/* The host has not left the "C" locale. */
static Datum table_entry(unsigned table, int character) {
    if (table == CLASSES) return number(16, (*__ctype_b_loc())[character]);
    return int_result((*(table == LOWER_CASE ? __ctype_tolower_loc() : __ctype_toupper_loc()))[character]);
}

/* Returns the address of the pointer to the entry for character zero. */
static Datum ctype_table(Path *path, unsigned table) {
    if (path->ctype_tables[table]) return start_of(path->ctype_tables[table]);
    unsigned size = table_entry(table, 0).width / 8;
    Datum entries =
        start_of(region_create(path, REGION_FOREIGN, word(CLASS_TABLE_ENTRIES * size), size, NULL)->id);
    for (int i = 0; i < CLASS_TABLE_ENTRIES; i++)
        region_store(path, add_bits(entries, i * size), table_entry(table, FIRST_CHARACTER + i));
    path->ctype_tables[table] = region_create(path, REGION_FOREIGN, word(8), 8, NULL)->id;
    region_store(path, start_of(path->ctype_tables[table]), add_bits(entries, -FIRST_CHARACTER * size));
    return start_of(path->ctype_tables[table]);
}

static Datum model_ctype_table(Call *call) {
    return ctype_table(call->path, call->variant);
}

static Datum model_is_in_class(Call *call) {
    Path *path = call->path;
    Datum character = call_int(call, 0);
    if (!decide(path, between(character, FIRST_CHARACTER, FIRST_CHARACTER + CLASS_TABLE_ENTRIES - 1)))
        return (Datum){0};
    Datum entries = region_load(path, ctype_table(path, CLASSES), 8);
    Datum classes =
        region_load(path, datum_advance(entries, times(datum_resize(character, 64, VIEW_SIGNED), 2)), 2);
    return both(classes, number(16, call->variant));
}

static Datum model_change_case(Call *call) {
    Datum character = call_int(call, 0);
    unsigned first = call->variant == LOWER_CASE ? 'A' : 'a';
    Datum other = datum_choice(between(character, FIRST_CHARACTER, -2), add_bits(character, 256), character);
    return datum_choice(between(character, first, first + 'z' - 'a'),
                        add_bits(character, call->variant == LOWER_CASE ? 'a' - 'A' : 'A' - 'a'), other);
}

const Model character_models[] = {
    {"__ctype_b_loc", model_ctype_table, 0, 0, CLASSES},
    {"__ctype_tolower_loc", model_ctype_table, 0, 0, LOWER_CASE},
    {"__ctype_toupper_loc", model_ctype_table, 0, 0, UPPER_CASE},
    {"isalnum", model_is_in_class, 1, 0, _ISalnum},
    {"isalpha", model_is_in_class, 1, 0, _ISalpha},
    {"isblank", model_is_in_class, 1, 0, _ISblank},
    {"iscntrl", model_is_in_class, 1, 0, _IScntrl},
    {"isdigit", model_is_in_class, 1, 0, _ISdigit},
    {"isgraph", model_is_in_class, 1, 0, _ISgraph},
    {"islower", model_is_in_class, 1, 0, _ISlower},
    {"isprint", model_is_in_class, 1, 0, _ISprint},
    {"ispunct", model_is_in_class, 1, 0, _ISpunct},
    {"isspace", model_is_in_class, 1, 0, _ISspace},
    {"isupper", model_is_in_class, 1, 0, _ISupper},
    {"isxdigit", model_is_in_class, 1, 0, _ISxdigit},
    {"tolower", model_change_case, 1, 0, LOWER_CASE},
    {"toupper", model_change_case, 1, 0, UPPER_CASE},
    {0},
};
