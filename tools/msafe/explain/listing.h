/* tools/msafe/explain/listing.h: one file's lines, with a mark and a note for each access. */
#ifndef MSAFE_EXPLAIN_LISTING_H
#define MSAFE_EXPLAIN_LISTING_H

#include "tools/msafe/explain/survey.h"

/* Line N of the file gets the id LINE_ID. A file that was only included shows just the lines near accesses.
 */
void listing_print(const SurveyedFile *file, size_t index);

#define LINE_ID "f%zu-%u" /* the file's index, and N */

#endif
