/* runtime/report/render.h: lays a report out for a person to read. */
#ifndef MSAFE_RENDER_H
#define MSAFE_RENDER_H

#include "runtime/report/finding.h"
#include "runtime/report/text.h"

/* The text lives in the arena. */
Text render_report(const Report *report, bool colored);

#endif
