/* bench/programs/cliffs/history.c: a log keeps the address of every sixteenth request's buffer after
 * it is freed, and never follows it. The log grows with the scale. */
#include "bench/programs/cliffs/process.h"

#include <stdlib.h>
#include <string.h>

enum { REQUESTS = 1000000, LOG_EVERY = 16, BUFFER_BYTES = 1000, FIELD_BYTES = 25 };

int main(int argc, char **argv) {
    int requests = REQUESTS * requested_scale(argc, argv);
    void **log = escaped(allocated(calloc(requests / LOG_EVERY, sizeof *log)));
    uint64_t total = 0;
    for (int request = 0; request < requests; request++) {
        uint8_t *buffer = escaped(memset(allocated(malloc(BUFFER_BYTES)), request, BUFFER_BYTES));
        for (int field = 0; field < BUFFER_BYTES; field += FIELD_BYTES) total += buffer[field];
        if (request % LOG_EVERY == 0) log[request / LOG_EVERY] = buffer;
        free(buffer);
    }
    print_digest("fields", total);
    free(escaped(log));
    return 0;
}
