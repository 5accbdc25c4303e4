/* bench/programs/xz.c: liblzma packs text at a fast preset and at the default one, and unpacks it. */
#include "bench/programs/support.h"

#include <lzma.h>
#include <stdlib.h>
#include <string.h>

enum { TEXT_BYTES = 800000, CHUNK_BYTES = 8 << 10, READS_PER_WRITE = 3 };

static size_t pack(const char *text, uint32_t preset, uint8_t *packed, size_t room) {
    lzma_stream stream = {
        .next_in = (const uint8_t *)text, .avail_in = TEXT_BYTES, .next_out = packed, .avail_out = room};
    require(lzma_easy_encoder(&stream, preset, LZMA_CHECK_CRC64) == LZMA_OK, "packing starts");
    require(lzma_code(&stream, LZMA_FINISH) == LZMA_STREAM_END, "the text packs");
    lzma_end(&stream);
    return room - stream.avail_out;
}

static void unpack_and_compare(const uint8_t *packed, size_t size, const char *text) {
    lzma_stream stream = {.next_in = packed, .avail_in = size};
    lzma_ret status = lzma_stream_decoder(&stream, UINT64_MAX, 0);
    while (status == LZMA_OK) {
        uint8_t chunk[CHUNK_BYTES];
        const char *expected = text + stream.total_out;
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        status = lzma_code(&stream, LZMA_FINISH);
        require(memcmp(chunk, expected, sizeof chunk - stream.avail_out) == 0, "the text comes back");
    }
    require(status == LZMA_STREAM_END, "the stream is valid");
    lzma_end(&stream);
}

int main(void) {
    static const uint32_t presets[] = {1, LZMA_PRESET_DEFAULT};
    Random random = {35};
    char *text = generate_text(&random, TEXT_BYTES);
    uint8_t *packed = allocated(malloc(TEXT_BYTES));
    for (size_t i = 0; i < COUNT_OF(presets); i++) {
        size_t size = pack(text, presets[i], packed, TEXT_BYTES);
        for (int read = 0; read < READS_PER_WRITE; read++) unpack_and_compare(packed, size, text);
        print_digest("packed", mix_bytes(size, packed, size));
    }
    free(packed);
    free(text);
    return 0;
}
