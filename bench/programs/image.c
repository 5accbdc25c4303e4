/* bench/programs/image.c: stb's codecs encode pictures as PNG and JPEG and decode them again. */
#include "bench/programs/support.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

enum { WIDTH = 800, HEIGHT = 600, CHANNELS = 3, PICTURE_BYTES = WIDTH * HEIGHT * CHANNELS };
enum { PICTURES = 4, READS_PER_WRITE = 2 };

typedef struct {
    unsigned char *bytes;
    size_t size, capacity;
} Encoded;

static void append(void *context, void *bytes, int size) {
    Encoded *file = context;
    if (file->size + size > file->capacity) {
        file->capacity = 2 * (file->size + size);
        file->bytes = allocated(realloc(file->bytes, file->capacity));
    }
    memcpy(file->bytes + file->size, bytes, size);
    file->size += size;
}

/* Gradients, rings with hard edges, and grain in the lower half. */
static unsigned char *paint(Random *random) {
    unsigned char *pixels = allocated(malloc(PICTURE_BYTES)), *next = pixels;
    int centre_x = (int)random_below(random, WIDTH), centre_y = (int)random_below(random, HEIGHT);
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int ring = ((x - centre_x) * (x - centre_x) + (y - centre_y) * (y - centre_y)) / 4000;
            int grain = y > HEIGHT / 2 ? (int)random_below(random, 12) : 0;
            *next++ = x * 240 / WIDTH + grain;
            *next++ = y * 240 / HEIGHT + grain;
            *next++ = ring % 5 * 50 + grain;
        }
    }
    return pixels;
}

static void decode(const char *label, const Encoded *file) {
    uint64_t digest = file->size;
    for (int read = 0; read < READS_PER_WRITE; read++) {
        int width, height, channels;
        stbi_uc *pixels = stbi_load_from_memory(file->bytes, (int)file->size, &width, &height, &channels, 0);
        require(pixels && width * height * channels == PICTURE_BYTES, "the picture decodes");
        digest = mix_bytes(digest, pixels, PICTURE_BYTES);
        stbi_image_free(pixels);
    }
    print_digest(label, digest);
}

int main(void) {
    Random random = {2};
    Encoded file = {0};
    for (int i = 0; i < PICTURES; i++) {
        unsigned char *pixels = paint(&random);
        file.size = 0;
        require(stbi_write_png_to_func(append, &file, WIDTH, HEIGHT, CHANNELS, pixels, 0), "PNG encodes");
        decode("png", &file);
        for (int quality = 50; quality <= 95; quality += 15) {
            file.size = 0;
            require(stbi_write_jpg_to_func(append, &file, WIDTH, HEIGHT, CHANNELS, pixels, quality),
                    "JPEG encodes");
            decode("jpeg", &file);
        }
        free(pixels);
    }
    free(file.bytes);
    return 0;
}
