/* static/formats.h: proves calls of the printf and scanf families from their constant formats. */
#ifndef MSAFE_FORMATS_H
#define MSAFE_FORMATS_H

#include "static/program.h"

/* Whether the access reads a format, and all that the format reaches through the arguments is legal. */
bool format_is_safe(const Procedure *procedure, const Access *access);

#endif
