/* static/paths/libc/blocks.c: models of the malloc family, and of the functions on counted blocks. */
#include "static/paths/libc/models.h"

#include <errno.h>

enum { MALLOC_ALIGNMENT = 16 };

/* ---- Allocation ---- */

/* A known size that no address space could hold fails too. */
static bool allocation_fails(Call *call, Datum size) {
    Path *path = call->path;
    const Inquiry *inquiry = path->search->inquiry;
    bool fails = size.node ? decide(path, is_negative(size)) : size.bits >= ADDRESS_LIMIT;
    if (!fails && inquiry->request->allocation_failure) {
        fails = decide(path, path_input(path, range_top(1), false));
        path->unrepeatable |= fails;
    }
    if (!fails) return false;
    path_note(path, call_instruction(call), "the allocation fails");
    region_set_errno(path, int_result(ENOMEM));
    return true;
}

Datum call_allocate(Call *call, Datum size, uint64_t alignment) {
    if (call->path->search->replaces_malloc)
        path_abandon(call->path, "libc calls the program's own allocator");
    if (allocation_fails(call, size)) return word(0);
    return start_of(region_create(call->path, REGION_HEAP, size, greater(alignment, MALLOC_ALIGNMENT),
                                  call_instruction(call))
                        ->id);
}

/* What an unknown pointer frees may be any exposed block. */
static void release(Call *call, Datum block) {
    Path *path = call->path;
    if (!block.region) return;
    if (region_at(path, block.region)->kind == REGION_SYMBOLIC) path->outside_free_at = ++path->clock;
    region_set_life(path, block.region, LIFE_OVER, call_instruction(call));
}

Datum call_reallocate(Call *call, Datum pointer, Datum size) {
    Path *path = call->path;
    Datum old = judge_free(path, call->order->site, pointer);
    if (old.region && decide(path, equals_bits(size, 0))) {
        release(call, old);
        return word(0);
    }
    Datum block = call_allocate(call, size, 0);
    if (!old.region || !block.region) return block;
    bool is_known_block = region_at(path, old.region)->kind == REGION_HEAP;
    Datum old_size = is_known_block ? region_at(path, old.region)->size : word(0);
    Datum grows = path_settled(path, at_most(old_size, size));
    Content kept = content_frozen(region_content(path, old.region));
    if (is_known_block && is_exactly(grows, 1) && content_starts_unset(&kept))
        region_to_change(path, block.region)->content = kept;
    else
        region_write(path, block, &kept, word(0), datum_choice(grows, old_size, size));
    release(call, old);
    /* The new block may be where the old one was. */
    region_to_change(path, block.region)->born = path->clock;
    return block;
}

static Datum model_malloc(Call *call) {
    return call_allocate(call, call_size(call, 0), 0);
}

static Datum model_calloc(Call *call) {
    Datum block = call_allocate(call, call_product(call, call_size(call, 0), call_size(call, 1)), 0);
    if (block.region) region_to_change(call->path, block.region)->content = (Content){0};
    return block;
}

static Datum model_realloc(Call *call) {
    Datum size =
        call->variant ? call_product(call, call_size(call, 1), call_size(call, 2)) : call_size(call, 1);
    return call_reallocate(call, call_pointer(call, 0), size);
}

static bool is_alignment(Datum alignment) {
    return is_known(alignment) && alignment.bits && !(alignment.bits & (alignment.bits - 1)) &&
           alignment.bits <= UINT32_MAX;
}

static Datum model_memalign(Call *call) {
    Datum alignment = call_size(call, 0);
    return is_alignment(alignment) ? call_allocate(call, call_size(call, 1), alignment.bits)
                                   : call_without_model(call);
}

static Datum model_posix_memalign(Call *call) {
    Datum alignment = call_size(call, 1);
    if (!is_known(alignment)) return call_without_model(call);
    if (!is_alignment(alignment) || alignment.bits < sizeof(void *)) return int_result(EINVAL);
    Datum block = call_allocate(call, call_size(call, 2), alignment.bits);
    if (block.region) call_store(call, 0, call_pointer(call, 0), block);
    return int_result(block.region ? 0 : ENOMEM);
}

static Datum model_free(Call *call) {
    release(call, judge_free(call->path, call->order->site, call_pointer(call, 0)));
    return word(0);
}

static Datum model_usable_size(Call *call) {
    Datum block = judge_free(call->path, call->order->site, call_pointer(call, 0));
    if (!block.region) return word(0);
    return region_at(call->path, block.region)->kind == REGION_HEAP ? heap_mallocsize(call->path, block)
                                                                    : (Datum){0};
}

/* ---- Blocks ---- */

enum { APART = 1, RETURNS_END = 2, SOURCE_FIRST = 4 };

static Datum bytes_of(Call *call, unsigned count) {
    return call_product(call, call_size(call, count), word(call->unit));
}

static bool has_call_claim(const Call *call) {
    FOR_EACH (claim, call->order->site->claims)
        if (claim->kind == CLAIM_CALL) return true;
    return false;
}

static Datum model_copy(Call *call) {
    int target = call->variant & SOURCE_FIRST ? 1 : 0;
    Datum size = bytes_of(call, 2);
    Datum from = call_read(call, !target, call_pointer(call, !target), size);
    Datum to = call_write(call, target, call_pointer(call, target), size);
    if (call->variant & APART && has_call_claim(call)) call_require_apart(call, to, size, from, size);
    region_copy(call->path, to, from, size);
    return datum_advance(call_pointer(call, 0), call->variant & RETURNS_END ? size : word(0));
}

static Datum model_memset(Call *call) {
    Datum size = call_size(call, call->variant ? 1 : 2);
    Datum byte = call->variant ? number(8, 0) : resized(call_int(call, 1), 8);
    region_fill(call->path, call_write(call, 0, call_pointer(call, 0), size), byte, size);
    return call_pointer(call, 0);
}

static Datum model_wmemset(Call *call) {
    Datum size = path_settled(call->path, bytes_of(call, 2));
    if (size.node) return call_without_model(call);
    Datum to = call_write(call, 0, call_pointer(call, 0), size);
    for (uint64_t at = 0; at < size.bits; at += WIDE, path_bound_instruction(call->path))
        region_store(call->path, add_bits(to, at), call_int(call, 1));
    return call_pointer(call, 0);
}

/* A short comparison is one expression, and forks only if the program asks how it came out. */
static Datum model_memcmp(Call *call) {
    enum { MAX_OPEN_BYTES = 64 };
    Path *path = call->path;
    Datum size = call_size(call, 2);
    Datum a = call_read(call, 0, call_pointer(call, 0), size);
    Datum b = call_read(call, 1, call_pointer(call, 1), size);
    Datum order = int_result(0);
    unsigned open = 0;
    for (uint64_t at = 0; decide(path, below(word(at), size)); at++, path_bound_instruction(path)) {
        Datum left = resized(region_load(path, add_bits(a, at), 1), 32);
        Datum difference = minus(left, resized(region_load(path, add_bits(b, at), 1), 32));
        order = is_exactly(difference, 0) ? order : datum_choice(equals_bits(order, 0), difference, order);
        if (order.node && ++open > MAX_OPEN_BYTES) return (Datum){0};
        if (!difference.node && difference.bits) break;
    }
    return order;
}

const Model block_models[] = {
    {"malloc", model_malloc, 1, 0, 0},
    {"calloc", model_calloc, 2, 0, 0},
    {"realloc", model_realloc, 2, 0, false},
    {"reallocarray", model_realloc, 3, 0, true},
    {"aligned_alloc", model_memalign, 2, 0, 0},
    {"memalign", model_memalign, 2, 0, 0},
    {"posix_memalign", model_posix_memalign, 3, 0, 0},
    {"free", model_free, 1, 0, 0},
    {"malloc_usable_size", model_usable_size, 1, 0, 0},
    {"llvm.memcpy.", model_copy, 3, 0, APART},
    {"llvm.memmove.", model_copy, 3, 0, 0},
    {"memcpy", model_copy, 3, 0, APART},
    {"mempcpy", model_copy, 3, 0, APART | RETURNS_END},
    {"memmove", model_copy, 3, 0, 0},
    {"bcopy", model_copy, 3, 0, SOURCE_FIRST},
    {"wmemcpy", model_copy, 3, WIDE, APART},
    {"wmemmove", model_copy, 3, WIDE, 0},
    {"llvm.memset.", model_memset, 3, 0, false},
    {"memset", model_memset, 3, 0, false},
    {"bzero", model_memset, 2, 0, true},
    {"explicit_bzero", model_memset, 2, 0, true},
    {"wmemset", model_wmemset, 3, WIDE, 0},
    {"memcmp", model_memcmp, 3, 0, 0},
    {"bcmp", model_memcmp, 3, 0, 0},
    {0},
};
