/* runtime/libc/number.h: strtol and its kin read a number and the character after it, so their text needs
 * no terminator. Where they stopped, they tell through their second argument. */
#ifndef MSAFE_NUMBER_H
#define MSAFE_NUMBER_H

#include "runtime/libc/search.h"

typedef struct {
    Buffer text;
    char **wanted_end; /* the program's own second argument */
} NumberCall;

/* For a parse that stopped at `end`, which is the start if there was no number. */
void require_number(const Call *call, Buffer text, const char *end, size_t unit);

/* Makes the call leave its stopping place in `end`, which stays null if it refuses the base. */
FOLDED NumberCall number_begin(Call *call, char **end) {
    Access access = call->row->access[0];
    NumberCall number = {require_start(call, buffer_of(call, access), access.unit),
                         (char **)call->argument[1]};
    *end = NULL;
    call->argument[1] = (Word)end;
    return number;
}

FOLDED void number_end(const Call *call, NumberCall number, char *end) {
    if (!end) return;
    require_number(call, number.text, end, call->row->access[0].unit);
    if (number.wanted_end) *number.wanted_end = end;
}

/* atoi and atof tell nothing, so text that is not plainly terminated is parsed once more. */
void check_integer_text(const Call *call, Access access);
void check_real_text(const Call *call, Access access);

#endif
