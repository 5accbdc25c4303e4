/* tests/long/inputs/verified/image.c: decodes standard input as an image of any format. */
#define STB_IMAGE_IMPLEMENTATION
#include <stb/stb_image.h>
#include <stdio.h>

enum { FILE_BYTES = 4096 };

int main(void) {
    static unsigned char file[FILE_BYTES];
    int size = (int)fread(file, 1, sizeof file, stdin);
    int width = 0, height = 0, channels = 0;
    unsigned char *pixels = stbi_load_from_memory(file, size, &width, &height, &channels, 0);
    if (!pixels) return 1;
    printf("%d by %d, %d channels\n", width, height, channels);
    stbi_image_free(pixels);
    return 0;
}
