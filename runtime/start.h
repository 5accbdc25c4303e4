/* runtime/start.h: brings the runtime up, once, from whichever of its users comes first. */
#ifndef MSAFE_START_H
#define MSAFE_START_H

/* May be called before libc's constructors have run, and from within the first malloc. */
void runtime_start(void);

#endif
