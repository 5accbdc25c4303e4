/* bench/programs/zstd.c: zstd streams text through one pair of contexts, and back.
 * `files` packs a large text at four levels. `messages` packs many pieces of it, with the contexts reset
 * and the level changed for each, as a server or zstd's own stream test does. */
#include "bench/programs/support.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum { TEXT_BYTES = 6 << 20, CHUNK_BYTES = 32 << 10, MESSAGES = 2000, LARGEST_MESSAGE = 128 << 10 };

typedef struct {
    ZSTD_CCtx *packer;
    ZSTD_DCtx *unpacker;
    ZSTD_outBuffer packed;
    uint64_t digest;
} Codec;

static size_t checked(size_t result) {
    require(!ZSTD_isError(result), "zstd succeeds");
    return result;
}

static void pack(Codec *codec, const char *text, size_t size, int level, bool size_is_known) {
    checked(ZSTD_CCtx_reset(codec->packer, ZSTD_reset_session_and_parameters));
    checked(ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_compressionLevel, level));
    checked(ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_checksumFlag, 1));
    if (size_is_known) checked(ZSTD_CCtx_setPledgedSrcSize(codec->packer, size));
    codec->packed.pos = 0;
    for (size_t done = 0; done < size; done += CHUNK_BYTES) {
        ZSTD_inBuffer input = {text + done, size - done < CHUNK_BYTES ? size - done : CHUNK_BYTES, 0};
        while (input.pos < input.size) checked(ZSTD_compressStream(codec->packer, &codec->packed, &input));
    }
    require(ZSTD_endStream(codec->packer, &codec->packed) == 0, "the frame fits");
    codec->digest = mix(codec->digest, codec->packed.pos);
}

static void unpack_and_compare(Codec *codec, const char *text) {
    checked(ZSTD_DCtx_reset(codec->unpacker, ZSTD_reset_session_only));
    ZSTD_inBuffer input = {codec->packed.dst, codec->packed.pos, 0};
    for (bool more = true; more;) {
        char chunk[CHUNK_BYTES];
        ZSTD_outBuffer output = {chunk, sizeof chunk, 0};
        more = checked(ZSTD_decompressStream(codec->unpacker, &output, &input)) != 0;
        require(memcmp(chunk, text, output.pos) == 0, "the text comes back");
        text += output.pos;
    }
}

static void files(Codec *codec, const char *text) {
    static const struct {
        int level;
        size_t size;
    } jobs[] = {{1, TEXT_BYTES}, {3, TEXT_BYTES}, {9, TEXT_BYTES}, {19, TEXT_BYTES / 8}};
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        pack(codec, text, jobs[i].size, jobs[i].level, true);
        for (int read = 0; read < 4; read++) unpack_and_compare(codec, text);
    }
}

/* A message of unknown size gets its level's whole workspace, of several megabytes. */
static void messages(Codec *codec, const char *text, Random *random) {
    for (int i = 0; i < MESSAGES; i++) {
        size_t size = 1 + random_below(random, LARGEST_MESSAGE >> random_below(random, 4));
        const char *message = text + random_below(random, TEXT_BYTES - size);
        int level = 1 + random_below(random, 7);
        pack(codec, message, size, level, random_below(random, 2));
        unpack_and_compare(codec, message);
    }
}

int main(int argc, char **argv) {
    require(argc == 2, "the argument is `files` or `messages`");
    Random random = {32};
    char *text = generate_text(&random, TEXT_BYTES);
    size_t room = ZSTD_compressBound(TEXT_BYTES);
    Codec codec = {.packer = allocated(ZSTD_createCCtx()),
                   .unpacker = allocated(ZSTD_createDCtx()),
                   .packed = {allocated(malloc(room)), room, 0}};
    if (strcmp(argv[1], "files") == 0)
        files(&codec, text);
    else
        messages(&codec, text, &random);
    print_digest("packed", codec.digest);
    ZSTD_freeCCtx(codec.packer);
    ZSTD_freeDCtx(codec.unpacker);
    free(codec.packed.dst);
    free(text);
    return 0;
}
