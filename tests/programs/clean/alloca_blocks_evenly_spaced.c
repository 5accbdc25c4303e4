// A program that looks at its own stack finds equal alloca blocks evenly spaced, whether they escape or not.
// expect: clean
#include <alloca.h>
#include <stdint.h>
#include <stdio.h>

static volatile size_t size = 32;
static void *volatile frame, *volatile first, *volatile second;

int main(void) {
    frame = __builtin_frame_address(0);
    first = alloca(size);
    second = alloca(size);
    uintptr_t next = 2 * (uintptr_t)second - (uintptr_t)first;
    puts((uintptr_t)alloca(size) == next ? "even" : "uneven");
}
