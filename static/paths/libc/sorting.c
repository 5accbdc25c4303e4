/* static/paths/libc/sorting.c: models of qsort and bsearch, as drivers that call the program's comparison. */
#include "static/paths/libc/models.h"

/* A merge sort that compares what glibc's does, in the same order. The runs from START and from MIDDLE up to
 * END are being merged. */
enum { BASE = DRIVEN_STATE, COUNT, SIZE, MERGED, START, MIDDLE, END, LEFT, RIGHT, SORT_SLOTS };

static Datum element(const Datum *slots, Datum base, uint64_t index) {
    return add_bits(base, index * slots[SIZE].bits);
}

/* Moves on to the next merge of the recursion that sorts these elements. False if all have been done. */
static bool begin_merge(Datum *slots, uint64_t start, uint64_t end) {
    if (end - start < 2 || end < slots[END].bits || (end == slots[END].bits && start >= slots[START].bits))
        return false;
    uint64_t middle = start + (end - start) / 2;
    if (begin_merge(slots, start, middle) || begin_merge(slots, middle, end)) return true;
    slots[START].bits = slots[LEFT].bits = start;
    slots[MIDDLE].bits = slots[RIGHT].bits = middle;
    slots[END].bits = end;
    return true;
}

static void move_to_merged(Path *path, Datum *slots, unsigned side, uint64_t count) {
    uint64_t done = slots[LEFT].bits + slots[RIGHT].bits - slots[MIDDLE].bits;
    region_copy(path, element(slots, slots[MERGED], done), element(slots, slots[BASE], slots[side].bits),
                times(slots[SIZE], count));
    slots[side].bits += count;
}

static Datum answer_of(const Datum *slots) {
    return resized(slots[DRIVEN_RESULT], 32);
}

static bool drive_sort(Path *path, Datum *slots) {
    if (slots[DRIVEN_RESULT].width) {
        bool right_first =
            decide(path, datum_compare(IS_GREATER | IN_SIGNED_VIEW, answer_of(slots), int_result(0)));
        if (region_at(path, slots[BASE].region)->life != LIFE_ALIVE)
            path_abandon(path, "a comparison frees its array");
        move_to_merged(path, slots, right_first ? RIGHT : LEFT, 1);
    }
    do {
        uint64_t start = slots[START].bits;
        uint64_t middle = slots[MIDDLE].bits;
        uint64_t end = slots[END].bits;
        if (slots[LEFT].bits < middle && slots[RIGHT].bits < end) {
            slots[DRIVEN_ARGUMENTS] = element(slots, slots[BASE], slots[LEFT].bits);
            slots[DRIVEN_ARGUMENTS + 1] = element(slots, slots[BASE], slots[RIGHT].bits);
            return true;
        }
        move_to_merged(path, slots, LEFT, middle - slots[LEFT].bits);
        move_to_merged(path, slots, RIGHT, end - slots[RIGHT].bits);
        region_copy(path, element(slots, slots[BASE], start), element(slots, slots[MERGED], start),
                    times(slots[SIZE], end - start));
    } while (begin_merge(slots, 0, slots[COUNT].bits));
    return frame_leave_driver(path, word(0));
}

static Datum model_qsort(Call *call) {
    Path *path = call->path;
    Datum base = call_write(call, 0, call_pointer(call, 0),
                            call_product(call, call_size(call, 1), call_size(call, 2)));
    uint64_t count = path_enumerate(path, call_size(call, 1));
    uint64_t size = path_enumerate(path, call_size(call, 2));
    if (!base.region || !size || count < 2) return word(0);
    Datum comparison = call_pointer(call, 3);
    Datum context = call->variant ? call_pointer(call, 4) : word(0);
    Datum *slots = call_start_driver(call, drive_sort, SORT_SLOTS);
    slots[DRIVEN_CALLEE] = comparison;
    slots[DRIVEN_ARGUMENTS + 2] = context;
    slots[BASE] = base;
    slots[COUNT] = word(count);
    slots[SIZE] = word(size);
    slots[MERGED] = frame_add_local(path, word(count * size), 8, NULL);
    begin_merge(slots, 0, count);
    return word(0);
}

static bool drive_search(Path *path, Datum *slots) {
    uint64_t low = slots[LEFT].bits;
    uint64_t high = slots[RIGHT].bits;
    if (slots[DRIVEN_RESULT].width) {
        if (decide(path, equals_bits(answer_of(slots), 0)))
            return frame_leave_driver(path, slots[DRIVEN_ARGUMENTS + 1]);
        if (decide(path, is_negative(answer_of(slots))))
            high = (low + high) / 2;
        else
            low = (low + high) / 2 + 1;
    }
    if (low >= high) return frame_leave_driver(path, word(0));
    Datum middle = element(slots, slots[BASE], (low + high) / 2);
    judge_access(path, (Touch){path->frame->next->site, 1, false}, middle, slots[SIZE]);
    slots[LEFT].bits = low;
    slots[RIGHT].bits = high;
    slots[DRIVEN_ARGUMENTS + 1] = middle;
    return true;
}

static Datum model_bsearch(Call *call) {
    Datum count = word(path_enumerate(call->path, call_size(call, 2)));
    Datum size = word(path_enumerate(call->path, call_size(call, 3)));
    Datum given[] = {call_pointer(call, 0), call_pointer(call, 1), call_pointer(call, 4)};
    if (call->order->site->member_bases) call_doubt(call, 1, "the elements may not all lie in the member");
    Datum *slots = call_start_driver(call, drive_search, SORT_SLOTS);
    slots[DRIVEN_ARGUMENTS] = given[0];
    slots[BASE] = given[1];
    slots[DRIVEN_CALLEE] = given[2];
    slots[RIGHT] = count;
    slots[SIZE] = size;
    return word(0);
}

const Model sorting_models[] = {
    {"qsort", model_qsort, 4, 0, false},
    {"qsort_r", model_qsort, 5, 0, true},
    {"bsearch", model_bsearch, 5, 0, 0},
    {0},
};
