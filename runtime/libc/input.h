/* runtime/libc/input.h: the handlers of functions that fill a buffer, their first access, up to a limit.
 * A limit beyond the buffer is no error until the data gets there. */
#ifndef MSAFE_INPUT_H
#define MSAFE_INPUT_H

#include "runtime/libc/call.h"

Word receive(Call *call);      /* the result counts the units */
Word receive_from(Call *call); /* the same, then the sender's address and its size */
Word fill_sized(Call *call);   /* the second access is the size: the limit, and then that of the output */
Word read_items(Call *call);
Word write_text(Call *call); /* the output ends in a terminator, or at the limit */
Word resolve_path(Call *call);
Word write_date(Call *call);
Word read_line(Call *call);
Word read_standard_line(Call *call);
Word grow_line(const Call *call);

#endif
