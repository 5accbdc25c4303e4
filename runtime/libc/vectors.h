/* runtime/libc/vectors.h: the handlers of scattered and gathered I/O. */
#ifndef MSAFE_VECTORS_H
#define MSAFE_VECTORS_H

#include "runtime/libc/call.h"

Word read_vectors(const Call *call);
Word write_vectors(const Call *call);
Word receive_message(const Call *call);
Word send_message(const Call *call);

#endif
