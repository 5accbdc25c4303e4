/* runtime/check/fault.h: turns a question that was answered with no into a report, for entry.S. */
#ifndef MSAFE_FAULT_H
#define MSAFE_FAULT_H

#include "runtime/base/caller.h"
#include "runtime/check/question.h"

void fault_read(const MsafeAsk *ask, Caller caller);
void fault_write(const MsafeAsk *ask, Caller caller);
void fault_object(const ObjectQuestion *question, Caller caller);
void fault_member(const MemberQuestion *question, Caller caller);
void fault_overlap(const OverlapQuestion *question, Caller caller);

#endif
