// expect: stack-buffer-overflow
// twin: -DSAFE_CALL_ONLY
// Two longs are read as four ints, after Figure 1 of "Memory safety in C by abstract interpretation". The
// callee looks three ints ahead, which fits from the first int and not from the second.
#include <stdio.h>

__attribute__((noinline)) void show_fourth(const int *words) {
    printf("%#x\n", words[3]); // FAULT
}

int main(void) {
    union {
        long wide[2];
        int narrow;
    } pair;
    pair.wide[0] = 0x1111111122222222;
    pair.wide[1] = 0x3333333344444444;
    const int *words = &pair.narrow;
    show_fourth(words);
#ifndef SAFE_CALL_ONLY
    show_fourth(words + 1);
#endif
}
