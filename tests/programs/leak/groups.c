// expect: memory-leak
// flags: -pthread
// options: detect_leaks=1
// report: memory-leak: 1051143 bytes in 22 blocks
// report: (?s)Direct leak of 1048576 bytes in 1 block,.*Direct leak of 1000 bytes in 10 blocks.*Indirect leak
// report: Direct leak of 24 bytes in 1 block,.*\n.* in make_ring
// report: Indirect leak of 48 bytes in 2 blocks,.*\n.* in make_ring
// report: Direct leak of 32 bytes in 1 block,.*\n.* in make_list
// report: Indirect leak of 96 bytes in 3 blocks,.*\n.* in make_list
// report: Direct leak of 6 bytes in 1 block,.*\n(.*#.*\n)*.* in lose_in_libc
// report: Direct leak of 61 bytes in 1 block,.*\n.* in lose_in_thread
// report: Direct leak of 600 bytes in 1 block,.*\n.* in lose_in_thread
// report: Direct leak of 700 bytes in 1 block,.*\n.* in main
// Blocks are lost in many ways, with stale copies of their addresses left on stacks and in freed memory.
#include "../heap/churn.h"
#include <pthread.h>

#define SEPARATE __attribute__((noinline, disable_tail_calls)) static

static volatile int ring_length = 3, list_length = 4, repeats = 10;
static __thread void *volatile own;
static void *volatile reused;

SEPARATE void make_ring(void) {
    void **first = NULL;
    void **last = NULL;
    for (int i = 0; i < ring_length; i++) {
        void **node = opaque(calloc(1, 24));
        *node = last;
        last = node;
        if (!first) first = node;
    }
    *first = opaque(last);
    opaque(first);
}

SEPARATE void make_list(void) {
    void *head = NULL;
    for (int i = 0; i < list_length; i++) {
        void **node = calloc(1, 32);
        *node = head;
        head = opaque(node);
    }
}

SEPARATE void lose_in_libc(void) {
    opaque(strdup(opaque("hello")));
}

SEPARATE void *lose_in_thread(void *unused) {
    own = malloc(61);
    void *volatile local = malloc(600);
    opaque(local);
    return unused;
}

/* The freed holders come back as parts of blocks that are never written. */
SEPARATE void lose_through_freed_blocks(void) {
    void *lost = malloc(MB); // FAULT
    for (int i = 0; i < 50000; i++) {
        void **holder = malloc(200);
        holder[9] = lost;
        free(opaque(holder));
    }
    for (int i = 0; i < 1000; i++) {
        void **node = malloc(200);
        *node = reused;
        reused = node;
    }
}

int main(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, lose_in_thread, NULL);
    pthread_join(thread, NULL);
    make_ring();
    make_list();
    lose_in_libc();
    lose_through_freed_blocks();
    for (int i = 0; i < repeats; i++) opaque(malloc(100));
    void *volatile copies[64] = {malloc(700)};
    for (int i = 1; i < 64; i++) copies[i] = copies[0];
}
