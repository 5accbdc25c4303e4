// A correct program that describes its memory and its stacks to ASan.
// expect: clean
#include <assert.h>
#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

#ifdef __MSAFE__
#define ANNOTATE(call) call
#else
#define ANNOTATE(call)
#endif
#define OPAQUE __attribute__((noinline))
enum { BLOCK = 4096, STACK = 1 << 16 };

const char *__asan_default_options(void) {
    return "detect_stack_use_after_return=1";
}

OPAQUE static size_t use(char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) bytes[i] = 'a';
    bytes[size - 1] = 0;
    return strlen(bytes);
}

/* Leaves the block poisoned. */
OPAQUE static void hand_out(char *block) {
    ASAN_POISON_MEMORY_REGION(block, BLOCK);
    for (size_t at = 0, size = 1; at + size <= BLOCK; at += size++) {
        ASAN_UNPOISON_MEMORY_REGION(block + at, size);
        ANNOTATE(assert(!__asan_region_is_poisoned(block + at, size)));
        ANNOTATE(assert(__asan_region_is_poisoned(block + at, size + 1) == block + at + size));
        printf("%zu ", use(block + at, size) + use(block, at + size));
    }
    ASAN_POISON_MEMORY_REGION(block, BLOCK);
    ANNOTATE(assert(__asan_address_is_poisoned(block + 9)));
}

/* ASan can poison only the last bytes of each eight. */
static void rely_on_rounding(void) {
    char *block = malloc(32);
    ASAN_POISON_MEMORY_REGION(block, 12);
    use(block + 8, 24);
    ASAN_UNPOISON_MEMORY_REGION(block + 5, 3);
    use(block, 32);
    ANNOTATE(assert(__asan_address_is_poisoned(block + 32)));
    free(block);
}

OPAQUE static void in_local(int poisoning) {
    char block[BLOCK];
    if (poisoning) ASAN_POISON_MEMORY_REGION(block, BLOCK);
    if (!poisoning) use(block, BLOCK);
}

static void fill_vector(void) {
    char *begin = malloc(100), *end = begin + 100;
    ANNOTATE(__sanitizer_annotate_contiguous_container(begin, end, end, begin));
    for (char *middle = begin; middle < end; middle++) {
        ANNOTATE(__sanitizer_annotate_contiguous_container(begin, end, middle, middle + 1));
        ANNOTATE(assert(__sanitizer_verify_contiguous_container(begin, middle + 1, end)));
        use(begin, middle + 1 - begin);
    }
    free(begin);
}

static ucontext_t home, fiber;

static void on_fiber(void) {
    const void *bottom = NULL;
    size_t size = 0;
    ANNOTATE(__sanitizer_finish_switch_fiber(NULL, &bottom, &size));
    ANNOTATE(assert(bottom && size));
    in_local(0);
    ANNOTATE(__sanitizer_start_switch_fiber(NULL, bottom, size));
}

static void switch_fibers(void) {
    getcontext(&fiber);
    fiber.uc_stack = (stack_t){.ss_sp = malloc(STACK), .ss_size = STACK};
    fiber.uc_link = &home;
    makecontext(&fiber, on_fiber, 0);
    void *saved;
    const void *left;
    ANNOTATE(__sanitizer_start_switch_fiber(&saved, fiber.uc_stack.ss_sp, STACK));
    swapcontext(&home, &fiber);
    ANNOTATE(__sanitizer_finish_switch_fiber(saved, &left, NULL));
    ANNOTATE(assert(left == fiber.uc_stack.ss_sp));
}

int main(void) {
    static char global[BLOCK];
    hand_out(global);
    ASAN_UNPOISON_MEMORY_REGION(global, BLOCK);
    use(global, BLOCK);
    char *block = malloc(BLOCK);
    hand_out(block);
    use(block = realloc(block, 2 * BLOCK), 2 * BLOCK);
    free(block);

    block = mmap(NULL, BLOCK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    hand_out(block);
    munmap(block, BLOCK);
    use(mmap(block, BLOCK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), BLOCK);

    const size_t vast = 1UL << 40;
    block = mmap(NULL, vast, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    ASAN_POISON_MEMORY_REGION(block, vast);
    ASAN_UNPOISON_MEMORY_REGION(block + BLOCK, vast - BLOCK);
    munmap(block, vast);

    for (int i = 0; i < 1000; i++) in_local(i % 3 == 0);
    rely_on_rounding();
    fill_vector();
    switch_fibers();
    return 0;
}
