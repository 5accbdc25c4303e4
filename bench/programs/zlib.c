/* bench/programs/zlib.c: zlib deflates text at three levels and inflates it again, in chunks. */
#include "bench/programs/support.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { TEXT_BYTES = 1500000, CHUNK_BYTES = 16 << 10, READS_PER_WRITE = 4 };

static void inflate_and_compare(unsigned char *packed, size_t size, const char *text) {
    z_stream stream = {.next_in = packed, .avail_in = size};
    require(inflateInit(&stream) == Z_OK, "inflating starts");
    for (int status = Z_OK; status != Z_STREAM_END;) {
        unsigned char chunk[CHUNK_BYTES];
        size_t done = stream.total_out;
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        status = inflate(&stream, Z_NO_FLUSH);
        require(status == Z_OK || status == Z_STREAM_END, "the stream is valid");
        require(memcmp(chunk, text + done, stream.total_out - done) == 0, "the text comes back");
    }
    inflateEnd(&stream);
}

int main(void) {
    static const int levels[] = {1, 6, 9};
    Random random = {1};
    char *text = generate_text(&random, TEXT_BYTES);
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        uLongf size = compressBound(TEXT_BYTES);
        unsigned char *packed = allocated(malloc(size));
        require(compress2(packed, &size, (Bytef *)text, TEXT_BYTES, levels[i]) == Z_OK, "the text deflates");
        for (int read = 0; read < READS_PER_WRITE; read++) inflate_and_compare(packed, size, text);
        print_digest("deflated", mix(size, crc32(0, packed, size)));
        free(packed);
    }
    free(text);
    return 0;
}
