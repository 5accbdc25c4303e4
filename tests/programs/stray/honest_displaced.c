// expect: clean
// An honest pointer is still held when a stray of its value takes its place, or it takes a stray's atomically.
#include <stdint.h>
#include <stdlib.h>

#define OUT_OF_LINE __attribute__((noinline))

struct box { char *at; };
struct pair { char *first, *second; };

char *slot, *honest, *block;
volatile long step, zero;

OUT_OF_LINE void aim(char **at) { *at = block + step; }
OUT_OF_LINE void use(char **at) { ++**at; }
OUT_OF_LINE void use_after_call(void) { char *old = slot; aim(&slot); ++*old; }
OUT_OF_LINE void use_after_store(char **from, char **to) { char *old = *from; *to = block + step; ++*old; }
OUT_OF_LINE void swap(char **a, char **b) { char *old = *a; *a = *b; *b = old; }
OUT_OF_LINE void swap_boxes(struct box *a, struct box *b) { struct box old = *a; *a = *b; *b = old; }
OUT_OF_LINE char *next(int round) { return round ? block + step : honest + zero; }

OUT_OF_LINE void use_earlier_result(int rounds) {
    char *earlier = NULL;
    for (int round = 0; round < rounds; round++) {
        char *latest = next(round);
        if (earlier) ++*earlier;
        earlier = latest;
    }
}

int main(void) {
    block = calloc(40, 1);
    honest = calloc(40, 1);
    step = (long)((uintptr_t)honest - (uintptr_t)block);

    slot = honest;
    use_after_call();
    slot = honest;
    use_after_store(&slot, &slot);
    use_earlier_result(2 + zero);

    struct pair pair = {honest, NULL};
    aim(&pair.second);
    swap(&pair.first, &pair.second);
    use(&pair.second);

    struct box boxes[2] = {{honest}, {NULL}};
    aim(&boxes[1].at);
    swap_boxes(&boxes[0], &boxes[1]);
    use(&boxes[1].at);

    aim(&slot);
    char *expected = __atomic_exchange_n(&slot, honest, __ATOMIC_SEQ_CST);
    use(&slot);
    aim(&slot);
    __atomic_compare_exchange_n(&slot, &expected, honest, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
    use(&slot);
}
