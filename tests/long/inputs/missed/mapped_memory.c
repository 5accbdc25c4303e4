// A write passes the length that mmap was given, but stays in its page.
#include <stddef.h>
#include <sys/mman.h>

int main(void) {
    volatile size_t length = 100;
    volatile char *bytes = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (bytes == MAP_FAILED)
        return 2;
    bytes[length] = 1; // FAULT
    return 0;
}
