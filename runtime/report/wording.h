/* runtime/report/wording.h: a report's sentences, free of layout and color. */
#ifndef MSAFE_WORDING_H
#define MSAFE_WORDING_H

#include "runtime/report/finding.h"
#include "runtime/report/text.h"

/* "4-byte write at offset 40 of a 40-byte block" */
void describe_deed(Text *text, const Report *report);

/* "48 bytes in 2 blocks" */
void describe_amount(Text *text, const Leak *leaks, size_t count);

/* These two need an object whose storage is known. */
void describe_object(Text *text, const Report *report);   /* "40-byte local variable 'a' of main at 0x..." */
void describe_position(Text *text, const Report *report); /* where the address lies in it; may add nothing */

/* The words for an object that come from how it was made. */
typedef struct {
    const char *noun;
    const char *ended;               /* a clause */
    const char *begun_by, *ended_by; /* headings of stacks */
} CarvingWords;

extern const CarvingWords carving_words[];

#endif
