/* static/smt/memory.c: reads and writes cells. Memories share their lists of cells, which never change. */
#include "static/smt/memory.h"

#include "static/smt/machine.h"

#include <string.h>

enum { MAX_CELLS = 16, MAX_OFFSET = 1 << 30 };

bool is_cell_offset(Affine offset) {
    return offset && !offset->count && offset->constant >= 0 && offset->constant < MAX_OFFSET;
}

Memory memory_copy(const Memory *memory) {
    Memory copy = {memory->terms, {0}};
    size_t count = copy.objects.count = copy.objects.capacity = memory->objects.count;
    if (!count) return copy;
    copy.objects.items = NEW_ARRAY(&memory->terms->arena, Contents, count);
    memcpy(copy.objects.items, memory->objects.items, count * sizeof(Contents));
    memory->terms->steps += (long)count / 4;
    return copy;
}

static Contents *find(const Memory *memory, const Object *object) {
    memory->terms->steps += (long)memory->objects.count / 32;
    FOR_EACH (contents, memory->objects)
        if (contents->object == object) return contents;
    return NULL;
}

Contents memory_look(const Memory *memory, const Object *object) {
    const Contents *contents = find(memory, object);
    if (contents) return *contents;
    if (object->known.kind == OBJECT_GLOBAL)
        return (Contents){object, .alive = memory->terms->yes, .exposed = true};
    return (Contents){object, .alive = memory->terms->no, .gone = true};
}

Contents *memory_edit(Memory *memory, const Object *object) {
    Contents *contents = find(memory, object);
    if (contents) return contents;
    Contents initial = memory_look(memory, object);
    APPEND(&memory->terms->arena, memory->objects, initial);
    return &memory->objects.items[memory->objects.count - 1];
}

/* ---- Exposure ---- */

static bool is_heap(const Contents *contents) {
    return contents->object->known.kind == OBJECT_HEAP;
}

void memory_expose(Memory *memory, const Object *object) {
    if (!object || memory_look(memory, object).exposed) return;
    Contents *contents = memory_edit(memory, object);
    contents->exposed = true;
    bool released = contents->released;
    for (const Cell *cell = contents->cells; cell; cell = cell->next)
        memory_expose(memory, cell->value.object);
    for (size_t i = 0; released && i < memory->objects.count; i++)
        if (is_heap(&memory->objects.items[i])) memory_expose(memory, memory->objects.items[i].object);
}

static Formula misses(Terms *terms, const Cell *cell, Affine offset, Affine size) {
    if (!size) return terms->no;
    Formula before = at_most(terms, affine_add(terms, offset, size), cell->offset);
    Formula apart = either(terms, before, at_least(terms, offset, cell->offset + cell->size));
    /* An offset that is far from zero may stand for a near one. */
    return both(terms, apart, within(terms, offset, bounds_of_view(64, VIEW_SIGNED)));
}

void memory_expose_contents(Memory *memory, Symbol pointer, Affine size) {
    if (!pointer.object) return;
    Affine offset = symbol_offset(memory->terms, pointer);
    for (const Cell *cell = memory_look(memory, pointer.object).cells; cell; cell = cell->next)
        if (cell->value.object && misses(memory->terms, cell, offset, size) != memory->terms->yes)
            memory_expose(memory, cell->value.object);
}

static void forget(Memory *memory, const Object *object) {
    Contents *contents = memory_edit(memory, object);
    const Cell *cell = contents->cells;
    contents->cells = NULL;
    contents->terminator = NULL;
    for (; cell; cell = cell->next) memory_expose(memory, cell->value.object);
}

void memory_forget_exposed(Memory *memory) {
    memory->terms->steps += (long)memory->objects.count / 8;
    for (size_t i = 0; i < memory->objects.count; i++)
        if (memory->objects.items[i].exposed) forget(memory, memory->objects.items[i].object);
}

void memory_doubt_exposed(Memory *memory) {
    memory_forget_exposed(memory);
    FOR_EACH (contents, memory->objects)
        if (contents->exposed && is_heap(contents)) {
            contents->alive = memory->terms->no;
            contents->released = true;
        }
}

/* ---- Cells ---- */

Symbol contents_read(const Contents *contents, int64_t offset, int64_t size) {
    for (const Cell *cell = contents->cells; cell; cell = cell->next) {
        bool covers = cell->offset <= offset && offset + size <= cell->offset + cell->size;
        if (covers && cell->value.number && (cell->size == size || symbol_is_zero(cell->value)))
            return cell->value;
    }
    return (Symbol){0};
}

static void add_cell(Memory *memory, const Object *object, int64_t offset, int64_t size, Symbol value) {
    Contents *contents = memory_edit(memory, object);
    size_t count = 0;
    for (const Cell *cell = contents->cells; cell; cell = cell->next) count++;
    bool fits = size > 0 && (value.number || value.object) && count < MAX_CELLS;
    if (fits) {
        Cell *cell = NEW(&memory->terms->arena, Cell);
        *cell = (Cell){offset, size, value, contents->cells};
        contents->cells = cell;
        memory->terms->steps++;
    }
    if (!fits || contents->exposed) memory_expose(memory, value.object);
}

/* A struct's length survives a write to its array member wherever the offset turns out to miss it. */
static void keep_if_missed(Memory *memory, const Object *object, const Cell *cell, Formula missed) {
    Terms *terms = memory->terms;
    if (cell->value.object || cell->size > (int64_t)sizeof(uint64_t)) {
        memory_expose(memory, cell->value.object);
        return;
    }
    Affine other =
        affine_of(terms, atom_unknown(terms, ATOM_PLAIN, bounds_of_view(8 * cell->size, VIEW_SIGNED)));
    add_cell(memory, object, cell->offset, cell->size,
             (Symbol){.number = affine_select(terms, missed, cell->value.number, other)});
}

static void clear(Memory *memory, const Object *object, Affine offset, Affine size) {
    Terms *terms = memory->terms;
    Contents *contents = memory_edit(memory, object);
    const Cell *cell = contents->cells;
    contents->cells = NULL;
    bool exact = is_cell_offset(offset) && is_cell_offset(size);
    bool is_member = size && offset->count && offset->constant > 0;
    for (; cell; cell = cell->next) {
        Formula missed = misses(terms, cell, offset, size);
        int64_t end = cell->offset + cell->size;
        bool is_header = is_member && end <= offset->constant;
        if (missed == terms->yes) {
            add_cell(memory, object, cell->offset, cell->size, cell->value);
        } else if (is_header) {
            keep_if_missed(memory, object, cell, missed);
        } else if (exact && symbol_is_zero(cell->value)) {
            int64_t after = (int64_t)(offset->constant + size->constant);
            add_cell(memory, object, cell->offset, (int64_t)offset->constant - cell->offset, cell->value);
            add_cell(memory, object, after, end - after, cell->value);
        } else if (!exact || offset->constant > cell->offset || offset->constant + size->constant < end) {
            memory_expose(memory, cell->value.object);
        }
    }
}

void memory_set(Memory *memory, const Object *object, int64_t offset, int64_t size, Symbol value) {
    clear(memory, object, affine_constant(memory->terms, offset), affine_constant(memory->terms, size));
    add_cell(memory, object, offset, size, value);
}

void memory_suspect(Memory *memory, const Object *object, const Cell *cell) {
    for (const Cell *known = memory_look(memory, object).cells; known; known = known->next)
        if (!known->value.number && known->offset == cell->offset && known->size == cell->size &&
            known->value.object == cell->value.object)
            return;
    add_cell(memory, object, cell->offset, cell->size, (Symbol){.object = cell->value.object});
}

/* ---- What the program does ---- */

static void forget_other_blocks(Memory *memory, const Object *object) {
    for (size_t i = 0; i < memory->objects.count; i++)
        if (is_heap(&memory->objects.items[i]) && memory->objects.items[i].object != object)
            forget(memory, memory->objects.items[i].object);
}

void memory_write(Memory *memory, Symbol pointer, Affine size, Symbol value) {
    if (!pointer.object) {
        memory_expose(memory, value.object);
        memory_forget_exposed(memory);
        return;
    }
    if (memory_look(memory, pointer.object).released) forget_other_blocks(memory, pointer.object);
    Affine offset = symbol_offset(memory->terms, pointer);
    clear(memory, pointer.object, offset, size);
    bool ends_string = symbol_is_zero(value) && size && size->bounds.low > 0;
    memory_edit(memory, pointer.object)->terminator =
        ends_string ? machine_view(memory->terms, offset, 64, VIEW_SIGNED) : NULL;
    if (is_cell_offset(offset) && is_cell_offset(size))
        add_cell(memory, pointer.object, (int64_t)offset->constant, (int64_t)size->constant, value);
    else
        memory_expose(memory, value.object);
}

void memory_move(Memory *memory, Symbol to, Symbol from, Affine size) {
    Terms *terms = memory->terms;
    Affine source = from.object ? symbol_offset(terms, from) : NULL;
    Affine target = to.object ? symbol_offset(terms, to) : NULL;
    bool exact = is_cell_offset(source) && is_cell_offset(target) && is_cell_offset(size);
    const Cell *cell = exact ? memory_look(memory, from.object).cells : NULL;
    if (!exact) memory_expose_contents(memory, from, size);
    memory_write(memory, to, size, (Symbol){0});
    for (; cell; cell = cell->next) {
        Wide into = cell->offset - source->constant;
        if (into >= 0 && into + cell->size <= size->constant)
            add_cell(memory, to.object, (int64_t)(target->constant + into), cell->size, cell->value);
        else if (misses(terms, cell, source, size) != terms->yes)
            memory_expose(memory, cell->value.object);
    }
}

void memory_begin(Memory *memory, const Object *object) {
    forget(memory, object);
    Contents *contents = memory_edit(memory, object);
    contents->alive = memory->terms->yes;
    contents->gone = false;
}

void memory_end(Memory *memory, const Object *object) {
    Contents *contents = memory_edit(memory, object);
    *contents = (Contents){object, .alive = memory->terms->no, .gone = true, .released = contents->released,
                           .exposed = contents->exposed};
}

void memory_free(Memory *memory, Symbol pointer, bool surely) {
    if (symbol_is_zero(pointer)) return;
    if (!pointer.object || memory_look(memory, pointer.object).released) {
        FOR_EACH (contents, memory->objects)
            if (is_heap(contents) && (pointer.object || contents->exposed)) {
                contents->alive = memory->terms->no;
                contents->released = true;
            }
        return;
    }
    if (surely) memory_end(memory, pointer.object);
    Contents *contents = memory_edit(memory, pointer.object);
    contents->alive = memory->terms->no;
    contents->released = true;
}
