// expect: stack-use-after-scope
// One of the two locals that a pointer may name has gone out of scope.
static volatile int choice = 1;

int main(void) {
    volatile int outer[4] = {0};
    volatile int *chosen = outer;
    {
        volatile int inner[4] = {0};
        if (choice) chosen = inner;
        chosen[1] = 1;
    }
    return chosen[2]; // FAULT
}
