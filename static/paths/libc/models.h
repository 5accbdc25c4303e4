/* static/paths/libc/models.h: the tables of models, and what one file of models lends to others. */
#ifndef MSAFE_PATHS_LIBC_MODELS_H
#define MSAFE_PATHS_LIBC_MODELS_H

#include "static/paths/library.h"
#include "static/paths/text.h"

#include <wchar.h>

enum { WIDE = sizeof(wchar_t) };

extern const Model block_models[], string_models[], number_models[], character_models[], print_models[],
    scan_models[], input_models[], file_models[], control_models[], sorting_models[], thread_models[],
    system_models[];

/* Null if it fails. */
Datum call_allocate(Call *call, Datum size, uint64_t alignment);
Datum call_reallocate(Call *call, Datum pointer, Datum size);

/* A number at the start of a string, as strtol and strtod read it. The length is zero if there is none. */
typedef struct {
    Datum value[2], length;
    bool out_of_range;
} Parsed;

Parsed call_parse_integer(Call *call, Subject subject, unsigned base, View view, unsigned width);
Parsed call_parse_float(Call *call, Subject subject, unsigned width);

#endif
