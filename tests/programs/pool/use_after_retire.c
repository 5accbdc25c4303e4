// The report says where the object was declared and where it was retired.
// expect: heap-use-after-free
// report: 4-byte read at offset 4 of a 12-byte pool object that was retired
// report: Retired by thread T0:\n.*use_after_retire.c:\d+:\d+ in give
// report: Declared by thread T0:\n.*use_after_retire.c:\d+:\d+ in take
#include <msafe.h>

static int block[64];
static volatile int calls;

__attribute__((noinline)) static int *take(int index) {
    int *object = msafe_declare(block + 3 * index, 3 * sizeof *object);
    calls++;
    return object;
}

__attribute__((noinline)) static void give(int *object) {
    msafe_retire(object);
    calls++;
}

int main(void) {
    int *object = take(1);
    give(object);
    return object[1]; // FAULT
}
