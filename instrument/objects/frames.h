/* instrument/objects/frames.h: moves the locals that need shadow into frames from the runtime. */
#ifndef MSAFE_FRAMES_H
#define MSAFE_FRAMES_H

#include "instrument/emit/emit.h"
#include "static/program.h"

/* Removes those allocas, so it comes after everything else that reads the procedure.
 * `is_landmark` is as in static/stack_scan.h. */
void move_locals_to_frames(Emitter *emitter, Procedure *procedure, bool is_landmark);

#endif
