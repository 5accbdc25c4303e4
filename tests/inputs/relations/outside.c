// What code that is not followed may change, and what it may not. With SLIP=1, each function has one fault.
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void unknown(uintptr_t);

static void hand_over(void) {
    char *kept = malloc(4), *given = malloc(4);
    unknown((uintptr_t)given);
    *(SLIP ? given : kept) = 0; // FAULT
}

static volatile int position;
static char marks[8];

static void on_signal(int number) {
    (void)number;
    position = 8;
}

static void race(void) {
    signal(SIGINT, on_signal);
    int copy = position;
    if (copy >= 0 && copy < 8) marks[SLIP ? position : copy] = 1; // FAULT
}

static void on_exit_mark(void) {
    marks[7 + (rand() ? SLIP : 0)] = 1; // FAULT
}

static void set_both(int *first, int *second) {
    *first = 1;
    *second = 4;
}

static void alias(void) {
    int a, b;
    char text[4];
    set_both(&a, &b);
    text[a] = 0;
    set_both(&a, SLIP ? &a : &b);
    text[a] = 0; // FAULT
}

static int *smaller(int *given) {
    int own = 0;
    return SLIP && rand() ? &own : given;
}

static void outlive(void) {
    int value = 0;
    *smaller(&value) = 1; // FAULT
}

int main(void) {
    switch (rand()) {
    case 0: hand_over(); break;
    case 1: race(); break;
    case 2: atexit(on_exit_mark); break;
    case 3: alias(); break;
    case 4: outlive(); break;
    }
}
