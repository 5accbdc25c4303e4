// expect: global-buffer-overflow
// twin: -DBOUND=12
// A loop that ends on inequality does not end if its step misses the bound.
#ifndef BOUND
#define BOUND 14
#endif

volatile char bytes[16];
static volatile unsigned bound = BOUND;

int main(void) {
    unsigned end = bound & 15;
    for (unsigned i = 0; i != end; i += 4) bytes[i] = 1; // FAULT
}
