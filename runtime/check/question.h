/* runtime/check/question.h: a failed inline check is a question, and these answer it. They use no vector
 * register and call nothing in libc, so cold_entry.S need not save those. */
#ifndef MSAFE_QUESTION_H
#define MSAFE_QUESTION_H

#include "runtime/stray/stray.h"

/* The arguments of a cold path lie on the stack, so the last one pushed comes first. */
typedef struct {
    size_t size;
    uintptr_t offset;
    uintptr_t root;
    uintptr_t source;
} AccessQuestion;

typedef struct {
    uintptr_t offset;
    uintptr_t root;
} EscapeQuestion;

typedef struct {
    uintptr_t offset;
    uintptr_t root;
    uintptr_t source;
    uintptr_t destination;
} MoveQuestion;

typedef struct {
    size_t use; /* a MsafeUse */
    size_t size;
    uintptr_t offset;
    MsafeLabel label;
    size_t object_size;
    uintptr_t base;
} ObjectQuestion;

typedef struct {
    ObjectQuestion member;
    size_t whole_size;
    uintptr_t root;
} MemberQuestion;

typedef struct {
    size_t size;
    uintptr_t source;
    uintptr_t destination;
} OverlapQuestion;

/* Each returns true if the program may go on without a word. */
bool question_read(const AccessQuestion *question);
bool question_write(const AccessQuestion *question);
bool question_move(const MoveQuestion *question);
bool question_copy(const OverlapQuestion *question);
bool question_escape(const EscapeQuestion *question);
bool question_bounds(BoundsQuestion *question);
bool question_object(const ObjectQuestion *question);
bool question_member(const MemberQuestion *question);
bool question_overlap(const OverlapQuestion *question);

/* Whether the access is legal if its root is an honest pointer. */
bool question_is_plausible(const AccessQuestion *question);

/* Whether `value`, derived from `root`, lies outside every object that the root may belong to. */
bool question_leaves_object(uintptr_t root, uintptr_t value);

#endif
