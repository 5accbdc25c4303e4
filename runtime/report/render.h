/* runtime/report/render.h: lays a report out for a person to read. */
#ifndef MSAFE_RENDER_H
#define MSAFE_RENDER_H

#include "runtime/report/finding.h"
#include "runtime/report/text.h"

enum { REPORT_BYTES = 4 << 20 }; /* room for any report */

void render_report(Text *text, const Report *report, bool colored);

/* Parts of one: the caller's stack, and the object with its history. */
typedef void Rendering(Text *text, const Report *report, bool colored);
Rendering render_stack, render_object;

#endif
