// expect: stack-use-after-scope
// A caller's local outlives the callee, but not for ever once the callee has handed it back.
static volatile int choice = 1;

__attribute__((noinline)) static volatile int *either(volatile int *first, volatile int *second) {
    return choice ? first : second;
}

int main(void) {
    volatile int *chosen = 0;
    {
        volatile int first = 1;
        volatile int second = 2;
        chosen = either(&first, &second);
    }
    return *chosen; // FAULT
}
