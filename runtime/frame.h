/* runtime/frame.h: finds the stack object at an address, for a report. */
#ifndef MSAFE_FRAME_H
#define MSAFE_FRAME_H

#include "runtime/object.h"

/* STORAGE_NONE if no frame that is still there accounts for the address. */
Object frame_describe(uintptr_t address);

#endif
