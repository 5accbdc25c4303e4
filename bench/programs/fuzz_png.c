/* bench/programs/fuzz_png.c: a libFuzzer target for stb's PNG decoder. The limits keep one input from
 * deciding the time of a whole run. */
#include <stdint.h>
#include <stdlib.h>

enum { LARGEST_BLOCK = 1 << 20 };

#define STBI_MAX_DIMENSIONS 64
#define STBI_MALLOC(size) ((size) > LARGEST_BLOCK ? NULL : malloc(size))
#define STBI_REALLOC(block, size) ((size) > LARGEST_BLOCK ? NULL : realloc(block, size))
#define STBI_FREE free
#define STBI_ONLY_PNG
#define STB_IMAGE_IMPLEMENTATION
#include <stb/stb_image.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int width = 0, height = 0, channels = 0;
    stbi_image_free(stbi_load_from_memory(data, (int)size, &width, &height, &channels, STBI_rgb_alpha));
    return 0;
}
