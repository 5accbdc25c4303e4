// expect: global-buffer-overflow
// In the text the index is zero at the read, but the read runs after the store that follows it.
#include <setjmp.h>

int table[4];
static jmp_buf again;

int main(void) {
    volatile int index = 0;
    if (setjmp(again)) return table[index]; // FAULT
    index = 4;
    longjmp(again, 1);
}
