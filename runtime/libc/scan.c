/* runtime/libc/scan.c: a scanf conversion that might not fit its destination stores to scratch instead, and
 * is judged by what it stored. One that the input never reaches is thus no error. */
#include "runtime/libc/format.h"
#include "runtime/libc/formatted.h"
#include "runtime/libc/scratch.h"
#include "runtime/libc/text.h"

/* The x86-64 va_list. With its registers used up, it takes every argument from memory. */
typedef struct {
    unsigned integer_offset, vector_offset;
    void *in_memory, *in_registers;
} MachineList;
#define INTEGER_REGISTERS_END 48
#define VECTOR_REGISTERS_END 176
_Static_assert(sizeof(MachineList) == sizeof(va_list), "the layout of va_list");

/* Each argument has a lane of scratch; a call with more arguments goes unchecked. */
typedef struct {
    int count;
    ScanConversion stored[SCRATCH_LANES];
    void *pointer[SCRATCH_LANES];
} Scanned;

/* False if the format does not tell all the arguments. */
static bool read_format(FormatReader reader, Scanned *scanned) {
    scanned->count = 0;
    ScanConversion conversion;
    FormatStep step;
    while ((step = read_scan_conversion(&reader, &conversion)) == FORMAT_CONVERSION) {
        if (conversion.argument >= SCRATCH_LANES) return false;
        while (scanned->count <= conversion.argument) scanned->stored[scanned->count++] = (ScanConversion){0};
        ScanConversion *stored = &scanned->stored[conversion.argument];
        if (conversion.size > stored->size) *stored = conversion;
    }
    return step == FORMAT_END;
}

static void fetch_arguments(ListPointer arguments, Scanned *scanned) {
    va_list list;
    va_copy(list, arguments);
    for (int i = 0; i < scanned->count; i++) scanned->pointer[i] = va_arg(list, void *);
    va_end(list);
}

static Buffer destination(const Call *call, const Scanned *scanned, int index) {
    return listed_buffer(call, call->row->access[0], index, scanned->pointer[index]);
}

static bool is_doubtful(Buffer to, ScanConversion stored) {
    return stored.size > to.room && to.room < SCRATCH_LANE_BYTES;
}

static size_t size_stored(const Call *call, const char *lane, size_t room, ScanConversion stored) {
    if (!stored.unit) return scratch_written(lane, room, stored.size, 1) ? stored.size : 0;
    size_t size = scratch_written(lane, room, smaller(stored.size, SCRATCH_LANE_BYTES), stored.unit);
    /* When glibc encodes wide input it stores the terminator twice, which is no fault of the program's. */
    bool encoded = stored.unit < call->row->access[0].unit;
    return encoded && size > room && size > 1 && !lane[size - 2] ? size - 1 : size;
}

static Word scan_through_scratch(const Call *call, const Scanned *scanned) {
    char *scratch = scratch_take();
    void *given[SCRATCH_LANES];
    size_t room[SCRATCH_LANES];
    for (int i = 0; i < scanned->count; i++) {
        Buffer to = destination(call, scanned, i);
        room[i] = to.room;
        given[i] = is_doubtful(to, scanned->stored[i]) ? scratch + i * SCRATCH_LANE_BYTES : to.start;
        if (given[i] != to.start) scratch_paint(given[i], to.room);
    }
    MachineList list = {INTEGER_REGISTERS_END, VECTOR_REGISTERS_END, given, NULL};
    Call diverted = *call;
    diverted.argument[call->row->access[0].pointer + 1] = (Word)&list;
    Word result = forward(&diverted);
    size_t used = 0;
    for (int i = 0; i < scanned->count; i++) {
        if (given[i] == scanned->pointer[i]) continue;
        size_t size = size_stored(call, given[i], room[i], scanned->stored[i]);
        scratch_deliver(call, destination(call, scanned, i), given[i], size);
        used += size;
    }
    scratch_return(scratch, used);
    return result;
}

static Word scan(const Call *call, bool gnu_allocation) {
    Access format = call->row->access[0];
    Buffer text = buffer_of(call, format);
    FormatReader reader = {.at = text.start, .unit = format.unit, .gnu_allocation = gnu_allocation};
    Scanned scanned;
    if (!require_string(call, text, NO_LIMIT, format.unit) || !read_format(reader, &scanned))
        return forward(call);
    fetch_arguments(list_after(call, format), &scanned);
    for (int i = 0; i < scanned.count; i++)
        if (is_doubtful(destination(call, &scanned, i), scanned.stored[i]))
            return scan_through_scratch(call, &scanned);
    return forward(call);
}

Word scan_iso(const Call *call) {
    return scan(call, false);
}

Word scan_gnu(const Call *call) {
    return scan(call, true);
}
