/* runtime/start.h: brings the runtime up, once, from whichever user comes first, and ends its work. */
#ifndef MSAFE_START_H
#define MSAFE_START_H

#include <stdbool.h>

/* May be called before libc's constructors have run, and from within the first malloc. */
void runtime_start(void);

/* Called from within exit, after all else that it runs. Returns only if the process is to go on. */
void runtime_finish(void);

/* True from the first ifunc resolver until runtime_start: there is a shadow, but libc cannot be called. */
extern bool program_is_being_relocated;

#endif
