/* bench/programs/cliffs/queue.c: a ring holds 4,000 receive buffers of up to 60 KB, each with one
 * packet in it, in a process that has had a thread. */
#include "bench/programs/cliffs/process.h"

#include <stdlib.h>
#include <string.h>

enum { RING = 4000, PACKETS = 100000, PACKET_BYTES = 1500, SPARE_BYTES = 60000 };

int main(int argc, char **argv) {
    become_threaded();
    Random random = {42};
    uint8_t **ring = allocated(calloc(RING, sizeof *ring));
    uint64_t digest = 0;
    for (int packet = PACKETS * requested_scale(argc, argv); packet > 0; packet--) {
        uint8_t *oldest = ring[packet % RING];
        if (oldest != NULL) digest = mix(digest, oldest[packet % PACKET_BYTES]);
        free(oldest);
        uint8_t *buffer = allocated(malloc(PACKET_BYTES + random_below(&random, SPARE_BYTES)));
        ring[packet % RING] = memset(buffer, packet, PACKET_BYTES);
    }
    print_digest("packets", digest);
    for (int i = 0; i < RING; i++) free(ring[i]);
    free(ring);
    return 0;
}
