// expect: heap-buffer-overflow
// options: halt_on_error=0
// report: (?s)in by_tail_call.*in by_swap.*in by_ninth.*in by_offset.*in by_pointer.*in by_slice.*in by_wrapper
// report: (?s)in by_step.*in by_list.*in by_realloc.*in by_memmove.*in by_pair.*in by_choice.*in by_libc
// report: (?s)in by_thread.*in by_delay
// A stray goes by one route after another, and is caught at the end of each.
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define OUT_OF_LINE __attribute__((noinline))
#define ENDS_ROUTE(name) OUT_OF_LINE void name(char *p) { *(volatile char *)p = sizeof #name; }

struct slice { char *start; long length; };
struct pair { char *left, *right; };
struct node { struct node *next; };

char *volatile kept;
volatile long zero;

ENDS_ROUTE(by_tail_call)
ENDS_ROUTE(by_swap)
ENDS_ROUTE(by_offset)
ENDS_ROUTE(by_pointer)
ENDS_ROUTE(by_slice)
ENDS_ROUTE(by_wrapper)
ENDS_ROUTE(by_realloc)
ENDS_ROUTE(by_memmove)
ENDS_ROUTE(by_pair)
ENDS_ROUTE(by_delay) // FAULT

OUT_OF_LINE void forward(char *p) { by_tail_call(p); }
OUT_OF_LINE void swap(long unused, char *p) { zero = unused; by_swap(p); }
OUT_OF_LINE void by_ninth(long a, long b, long c, long d, long e, long f, long g, long h, char *p) {
    *p = (char)(a + b + c + d + e + f + g + h);
}
OUT_OF_LINE int advance(char *p) { by_offset(p + 20); return 1; }
OUT_OF_LINE char *skip(char *p, long n) { return p + n; }
OUT_OF_LINE char *wrap(char *p, long n) { char *result = skip(p, n); zero = 0; return result; }
OUT_OF_LINE struct slice slice_at(char *p, long n) { return (struct slice){p + n, 1}; }
OUT_OF_LINE void place(char **slot, char *p, long n) { *slot = p + n; }
OUT_OF_LINE void by_step(char **cursor) { *(*cursor)++ = 0; }
OUT_OF_LINE int by_list(struct node *node) {
    int count = 0;
    for (; node; node = node->next) count++;
    return count;
}
OUT_OF_LINE void assign(struct pair *to, const struct pair *from) { *to = *from; }
OUT_OF_LINE void by_choice(char **slot, char *other) { *(zero ? other : *slot) = 2; }
OUT_OF_LINE int by_libc(char *p, const char *text) { return strcpy(p, text) != NULL && zero; }
OUT_OF_LINE void *by_thread(void *slot) { **(char **)slot = 3; return NULL; }

int main(int count, char **arguments) {
    char *a = calloc(64, 1), *b = calloc(64, 1), **slots = calloc(8, sizeof *slots);
    volatile long step = (long)((uintptr_t)&b[16] - (uintptr_t)a);
    void (*volatile function)(char *) = by_pointer;
    kept = b;

    forward(a + step);
    swap(0, a + step);
    by_ninth(zero, zero, zero, zero, zero, zero, zero, zero, a + step);
    zero = advance(a + step) - 1;
    function(a + step);
    by_slice(slice_at(a, step).start);
    by_wrapper(wrap(a, step));

    place(slots, a, step);
    by_step(slots);
    place(slots, a, step + 32);
    zero = by_list((struct node *)slots) - 2;
    place(slots, a, step);
    slots = realloc(slots, 800);
    by_realloc(*slots);
    memmove(slots + 1, slots, (3 + zero) * sizeof *slots);
    by_memmove(slots[1]);
    struct pair pair;
    assign(&pair, (struct pair *)slots);
    by_pair(pair.right);
    by_choice(slots, b);
    by_libc(a + step, count ? "x" : *arguments);

    pthread_t thread;
    pthread_create(&thread, NULL, by_thread, slots);
    pthread_join(thread, NULL);
    for (int i = 0; i < 1000000; i++) kept = b + i % 8;
    by_delay(*slots);
}
