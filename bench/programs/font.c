/* bench/programs/font.c: stb_truetype sets pages of text, and stb_image_resize makes their thumbnails. */
#include "bench/programs/support.h"

#define STB_IMAGE_RESIZE_IMPLEMENTATION
#define STB_TRUETYPE_IMPLEMENTATION
#include <stb/stb_image_resize.h>
#include <stb/stb_truetype.h>

enum { PAGES = 16, PAGE_SIDE = 1200, THUMBNAIL_SIDE = 350, TEXT_BYTES = 30000 };

static void draw_glyph(unsigned char *page, const stbtt_fontinfo *font, float scale, float x, int baseline,
                       int letter) {
    int width, height, left, top;
    unsigned char *glyph = stbtt_GetCodepointBitmapSubpixel(font, scale, scale, x - floorf(x), 0, letter,
                                                            &width, &height, &left, &top);
    for (int row = 0; row < height; row++) {
        unsigned char *line = page + ((baseline + top + row) * PAGE_SIDE + (int)x + left);
        for (int column = 0; column < width; column++) line[column] |= glyph[row * width + column];
    }
    stbtt_FreeBitmap(glyph, NULL);
}

/* Margins as wide as the letters are high keep every glyph on the page. */
static void set_page(unsigned char *page, const stbtt_fontinfo *font, int height, const char *text) {
    float scale = stbtt_ScaleForPixelHeight(font, (float)height);
    for (int baseline = 2 * height; baseline < PAGE_SIDE - height; baseline += height) {
        for (float x = (float)height; *text && x < (float)(PAGE_SIDE - 2 * height); text++) {
            int letter = *text == '\n' ? ' ' : *text, advance;
            draw_glyph(page, font, scale, x, baseline, letter);
            stbtt_GetCodepointHMetrics(font, letter, &advance, NULL);
            x += scale * (float)(advance + stbtt_GetCodepointKernAdvance(font, letter, text[1]));
        }
    }
}

int main(int argc, char **argv) {
    require(argc == 2, "the argument is a TrueType file");
    unsigned char *file = (unsigned char *)read_file(argv[1]);
    stbtt_fontinfo font;
    require(stbtt_InitFont(&font, file, 0), "the font loads");
    Random random = {3};
    for (int i = 0; i < PAGES; i++) {
        static unsigned char thumbnail[THUMBNAIL_SIDE * THUMBNAIL_SIDE];
        unsigned char *page = allocated(calloc(PAGE_SIDE, PAGE_SIDE));
        char *text = generate_text(&random, TEXT_BYTES);
        set_page(page, &font, 14 + 3 * i, text);
        require(stbir_resize_uint8(page, PAGE_SIDE, PAGE_SIDE, 0, thumbnail, THUMBNAIL_SIDE, THUMBNAIL_SIDE,
                                   0, 1),
                "the page shrinks");
        print_digest("page", mix_bytes(0, thumbnail, sizeof thumbnail));
        free(text);
        free(page);
    }
    free(file);
    return 0;
}
