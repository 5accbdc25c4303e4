/* runtime/check/fault.h: turns a question that was answered with no into a report. Called from cold_entry.S.
 */
#ifndef MSAFE_FAULT_H
#define MSAFE_FAULT_H

#include "runtime/base/caller.h"
#include "runtime/check/question.h"

/* Tells cold_entry.S how to save the vector registers. */
extern int processor_has_xsave;

void fault_start(void);

void fault_read(const AccessQuestion *question, Caller caller);
void fault_write(const AccessQuestion *question, Caller caller);
void fault_object(const ObjectQuestion *question, Caller caller);
void fault_member(const MemberQuestion *question, Caller caller);
void fault_overlap(const OverlapQuestion *question, Caller caller);

#endif
