// expect: stack-buffer-overflow
// twin: -DSAFE_CALL_ONLY
// A member's offset is found by subtracting pointers, after Figure 2 of "Memory safety in C by abstract
// interpretation". It fits another struct of the same type, and not a shorter one.
#include <stdio.h>

struct Solid {
    int width, height, depth;
};

struct Flat {
    int width, height;
};

__attribute__((noinline)) void show_member(const void *shape, long index) {
    printf("%d\n", ((const int *)shape)[index]); // FAULT
}

int main(void) {
    struct Solid model = {2, 3, 5};
    struct Solid crate = {7, 11, 13};
    long depth_index = &model.depth - (int *)&model;
    show_member(&crate, depth_index);
#ifndef SAFE_CALL_ONLY
    struct Flat sheet = {17, 19};
    show_member(&sheet, depth_index);
#endif
}
