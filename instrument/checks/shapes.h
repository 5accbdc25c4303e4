/* instrument/checks/shapes.h: what the form of an address says of the test that will suit it. */
#ifndef MSAFE_SHAPES_H
#define MSAFE_SHAPES_H

#include "static/linear.h"

/* How far beyond its constant an offset can go, if a test of all that is likely to pass; else -1. That is so
 * of a few bytes, and of an array that is declared to be as long. */
int64_t likely_spread(LLVMTargetDataRef layout, Value pointer, const Linear *offset);

/* A guess from the types, which costs only time if it is wrong. */
bool looks_small(LLVMTargetDataRef layout, Value root, Value pointer);

#endif
