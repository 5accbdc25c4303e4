// Code that runs where no call shows it. No line that is marked may be proved.
#include <aio.h>
#include <stdlib.h>

static char marks[8];

void *memset(void *block, int byte, size_t size) {
    marks[size] = (char)byte; // FAULT
    return block;
}

static void read_in_background(void) {
    static volatile int position;
    static struct aiocb request = {.aio_buf = &position, .aio_nbytes = sizeof position};
    aio_read(&request);                                     // FAULT
    if (position >= 0 && position < 8) marks[position] = 1; // FAULT
}

static int *shared;

static void count_after_sharing(void) {
    int *counter = malloc(sizeof *counter);
    shared = counter;
    __sync_fetch_and_add(counter, 1); // FAULT
}

int main(void) {
    char cleared[1000] = {0};
    read_in_background();
    count_after_sharing();
    return cleared[0];
}
