/* runtime/check/question.h: a failed inline check is a question, and these answer it. They use no vector
 * register and call nothing in libc, so entry.S need not save those. */
#ifndef MSAFE_QUESTION_H
#define MSAFE_QUESTION_H

#include "runtime/stray/stray.h"

typedef struct {
    uintptr_t base;
    size_t object_size;
    MsafeLabel label;
    uintptr_t offset;
    size_t size;
    size_t use; /* a MsafeUse, plus MSAFE_MAY_SCAN */
} ObjectQuestion;

typedef struct {
    uintptr_t root;
    size_t whole_size;
    ObjectQuestion member;
} MemberQuestion;

typedef struct {
    uintptr_t destination, source;
    size_t size;
} OverlapQuestion;

typedef struct {
    uintptr_t function, activation;
} EntryQuestion;

/* Threads may lose each other's counts. */
extern size_t slow_path_calls;

/* Each returns true if the program may go on without a word. */
bool question_read(const MsafeAsk *ask);
bool question_write(const MsafeAsk *ask);
bool question_object(const ObjectQuestion *question);
bool question_member(const MemberQuestion *question);
bool question_overlap(const OverlapQuestion *question);

void question_bounds(MsafeAsk *ask);
void question_escape(const MsafeAsk *ask);
void question_move(const MsafeAsk *ask);
void question_copy(const MsafeAsk *ask);
void question_call(void);
void question_entry(const EntryQuestion *question);

#endif
