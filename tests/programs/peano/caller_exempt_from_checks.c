// expect: global-buffer-overflow
// The caller with the bad argument is one that is not instrumented.
int table[4];
static volatile int four = 4;

__attribute__((noinline)) static void mark(int at) {
    table[at] = 1; // FAULT
}

__attribute__((noinline, disable_sanitizer_instrumentation)) static void exempt(void) {
    mark(four);
}

int main(void) {
    mark(1);
    exempt();
}
