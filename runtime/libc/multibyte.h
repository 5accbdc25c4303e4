/* runtime/libc/multibyte.h: conversions between encodings, and to and from wide characters. */
#ifndef MSAFE_MULTIBYTE_H
#define MSAFE_MULTIBYTE_H

#include "runtime/libc/call.h"

/* Requires as much of a string as it takes to fill `limit` characters of the other width. Of a multibyte
 * string that is at least a byte for each, and no more is asked. */
void require_convertible(const Call *call, Buffer text, size_t limit, size_t unit);

/* The source of mbstowcs and wcstombs, whose destination has room for argument `factor`. */
void check_converted(const Call *call, Access access);
/* The same for the restartable forms, which take the address of the source pointer. */
void check_cursor(const Call *call, Access access);

Word encode_character(Call *call);
Word decode_character(const Call *call);

/* iconv, whose first two accesses are the cursors of its input and its output. */
Word transcode(const Call *call);

#endif
