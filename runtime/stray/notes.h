/* runtime/stray/notes.h: the places that hold strays. A place is a slot's address, or a frame's key. */
#ifndef MSAFE_NOTES_H
#define MSAFE_NOTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { NOTE_NONE, NOTE_STRAY, NOTE_HONEST } NoteKind;

typedef struct {
    NoteKind kind;
    uintptr_t author; /* whatever the writer wants to know again */
} Note;

void note_write(uintptr_t place, uintptr_t value, Note note);
Note note_read(uintptr_t place, uintptr_t value);

/* False if no slot in the range has a note. */
bool notes_may_lie_in(uintptr_t begin, size_t size);

/* Follows a copy of memory. With a null source, forgets the destination. */
void notes_copy(uintptr_t destination, uintptr_t source, size_t size);

#endif
