/* runtime/frame_abi.h: what the pass, the runtime's C and frames/entry.S all know of a frame. */
#ifndef MSAFE_FRAME_ABI_H
#define MSAFE_FRAME_ABI_H

#include "runtime/abi.h"

/* Offsets in MsafeFrame; frames/frame.c holds them to it. */
#define FRAME_OWNER 0
#define FRAME_NEXT 8
#define FRAME_LAYOUT 16
#define FRAME_SEAL 24

#define FRAME_SEAL_KEY (-0x6d736166)

#ifndef __ASSEMBLER__

/* `size` includes the header. A frame that is too large for the pool gets MSAFE_FRAME_CLASSES. */
static inline unsigned frame_class_of(uint64_t size) {
    unsigned frame_class = 64 - __builtin_clzl(size - 1) - MSAFE_MIN_FRAME_SHIFT;
    return frame_class < MSAFE_FRAME_CLASSES ? frame_class : MSAFE_FRAME_CLASSES;
}

#endif
#endif
