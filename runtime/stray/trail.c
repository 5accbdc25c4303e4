/* runtime/stray/trail.c: follows strays into and out of calls.
 * An argument or a result has no address, so its note is kept under a key made from a frame, which the
 * unwinder finds. The marks after a call (abi.h) say which notes apply to it. Every execution of a marked
 * call renews those notes, so none is left over from an earlier one. */
#include "runtime/stray/trail.h"

#include "runtime/base/hash.h"
#include "runtime/stray/call_marks.h"
#include "runtime/stray/notes.h"
#include "runtime/stray/switches.h"

#include <unwind.h>

enum { MAX_ACTIVATIONS = 24 };

#define NOT_AN_ADDRESS (1ULL << 63) /* keeps a key apart from every slot */

typedef struct {
    uintptr_t function;
    uintptr_t top;       /* the caller's stack pointer */
    uintptr_t return_to; /* in the caller */
} Activation;

/* Innermost first. */
typedef struct {
    uintptr_t first_pc; /* of the innermost that is wanted; zero for our own */
    size_t count, wanted;
    bool started;
    Activation items[MAX_ACTIVATIONS + 1];
} Activations;

static _Unwind_Reason_Code add_activation(struct _Unwind_Context *context, void *argument) {
    Activations *stack = argument;
    int interrupted = 0;
    uintptr_t pc = _Unwind_GetIPInfo(context, &interrupted);
    if (stack->started) {
        if (interrupted || !pc) return _URC_END_OF_STACK;
        stack->items[stack->count].top = _Unwind_GetCFA(context);
        stack->items[stack->count++].return_to = pc;
    }
    stack->started |= !stack->first_pc || pc == stack->first_pc;
    stack->items[stack->count].function = _Unwind_GetRegionStart(context);
    return stack->count < stack->wanted ? _URC_NO_REASON : _URC_END_OF_STACK;
}

static void find_activations(Activations *stack, uintptr_t first_pc, size_t wanted) {
    stack->first_pc = first_pc;
    stack->count = 0;
    stack->wanted = wanted;
    stack->started = false;
    _Unwind_Backtrace(add_activation, stack);
    trail_spend(UNWINDING_STEPS);
}

static uintptr_t key_of(const Activation *activation, uintptr_t place) {
    uintptr_t site =
        place - MSAFE_TAIL_ARGUMENT < MSAFE_TRAILED_ARGUMENTS ? activation->return_to : activation->function;
    return (hash_add(hash_add(0, activation->top), site) + place) | NOT_AN_ADDRESS;
}

static unsigned passing_in(uint32_t mark, unsigned index) {
    return mark >> index % MSAFE_ARGUMENTS_IN_MARK * MSAFE_PASSING_BITS & MSAFE_PASSED_WITH_NOTE;
}

static bool is_noted(const Activation *activation, uintptr_t place, uintptr_t value) {
    return note_read(key_of(activation, place), value).kind == NOTE_STRAY;
}

static bool argument_is_stray(const Activations *stack, size_t depth, unsigned index, uintptr_t value);

/* For the argument `index` of the call that the activation at `depth` is making. */
static bool passed_stray(const Activations *stack, size_t depth, unsigned passing, unsigned index,
                         uintptr_t value) {
    if (!passing || depth >= stack->count) return false;
    if (passing == MSAFE_PASSED_WITH_NOTE)
        return is_noted(&stack->items[depth], MSAFE_ARGUMENT + index, value);
    return argument_is_stray(stack, depth, passing - MSAFE_ARGUMENT, value);
}

/* A tail call leaves no frame, only a note. Its author cannot be the function that was called. */
static bool argument_is_stray(const Activations *stack, size_t depth, unsigned index, uintptr_t value) {
    if (depth >= stack->count) return false;
    const Activation *activation = &stack->items[depth];
    Note tail = note_read(key_of(activation, MSAFE_TAIL_ARGUMENT + index), value);
    if (tail.kind == NOTE_HONEST) return false;
    if (tail.kind == NOTE_STRAY && tail.author != activation->function) return true;
    MsafeMark kind = index < MSAFE_ARGUMENTS_IN_MARK ? MSAFE_MARK_ARGUMENTS : MSAFE_MARK_MORE_ARGUMENTS;
    return passed_stray(stack, depth + 1, passing_in(call_mark(activation->return_to, kind), index), index,
                        value);
}

bool trail_shows_stray(uintptr_t source, uintptr_t value, Caller caller) {
    trail_spend(SLOW_PATH_STEPS);
    if (source == MSAFE_NOWHERE || !trail_may_hold(value)) return false;
    if (source >= MSAFE_FIRST_SLOT) return note_read(source, value).kind == NOTE_STRAY;
    Activations stack;
    find_activations(&stack, caller.pc, source >= MSAFE_RESULT ? 1 : MAX_ACTIVATIONS);
    if (source >= MSAFE_RESULT) return stack.count && is_noted(stack.items, source, value);
    return argument_is_stray(&stack, 0, source - MSAFE_ARGUMENT, value);
}

/* The runtime's own calls have no marks, so the first that has is the wrapper's, unless that has none. */
bool trail_shows_stray_operand(uintptr_t value) {
    Activations stack;
    find_activations(&stack, 0, MAX_ACTIVATIONS);
    for (size_t depth = 0; depth < stack.count; depth++) {
        uint32_t mark = call_mark(stack.items[depth].return_to, MSAFE_MARK_LIBC_ARGUMENTS);
        for (unsigned index = 0; index < MSAFE_ARGUMENTS_IN_MARK; index++)
            if (passed_stray(&stack, depth + 1, passing_in(mark, index), index, value)) return true;
        if (mark) break;
    }
    return false;
}

static void note_in_frame(uintptr_t place, uintptr_t value, bool stray, Caller caller) {
    Activations stack;
    find_activations(&stack, caller.pc, place >= MSAFE_RESULT ? 2 : 1);
    if (stack.count < stack.wanted) return;
    const Activation *holder = &stack.items[stack.count - 1];
    Note note = {stray ? NOTE_STRAY : NOTE_NONE, holder->function};
    if (place >= MSAFE_RESULT) {
        uint32_t result = call_mark(stack.items[0].return_to, MSAFE_MARK_RESULT);
        if (!result) return;
        place += result - MSAFE_RESULT;
    } else if (place >= MSAFE_TAIL_ARGUMENT && !stray) {
        note.kind = NOTE_HONEST;
    }
    note_write(key_of(holder, place), value, note);
}

void trail_note_move(uintptr_t destination, uintptr_t value, bool stray, Caller caller) {
    if (!trail_may_hold(value)) return;
    if (destination >= MSAFE_FIRST_SLOT)
        note_write(destination, value, (Note){stray ? NOTE_STRAY : NOTE_NONE, 0});
    else
        note_in_frame(destination, value, stray, caller);
}
