/* runtime/heap/leak/memory.h: all that the program can read without a pointer into the heap. */
#ifndef MSAFE_LEAK_MEMORY_H
#define MSAFE_LEAK_MEMORY_H

#include "runtime/heap/scan.h"

/* Needs the world stopped. False if the process's mappings cannot be listed. */
bool memory_scan(Scan *scan);

#endif
