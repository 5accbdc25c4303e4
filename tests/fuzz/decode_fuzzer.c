/* The decoder of users' files, against iconv. */
#include "runtime/report/decode.h"
#include "tests/fuzz/harness.h"

#include <iconv.h>
#include <string.h>

static bool opens_with(Input input, const char *mark, size_t size) {
    return input.size >= size && memcmp(input.bytes, mark, size) == 0;
}

/* Null if it is not UTF-16. The byte-order mark becomes that of UTF-8. */
static char *from_utf16(Input input, size_t *size) {
    static iconv_t converters[2];
    bool big_endian = input.bytes[0] == '\xfe';
    if (!converters[big_endian])
        converters[big_endian] = iconv_open("UTF-8", big_endian ? "UTF-16BE" : "UTF-16LE");
    size_t room = 2 * input.size;
    char *text = scratch(room), *out = text;
    if (iconv(converters[big_endian], (char **)&input.bytes, &input.size, &out, &room) != 0) return NULL;
    *size = (size_t)(out - text);
    return text;
}

void fuzz(Input input) {
    Text text = text_in(scratch(DECODED_CAPACITY(input.size)), DECODED_CAPACITY(input.size));
    const char *problem = decode_file(&text, input.bytes, input.size);

    Input expected = input;
    if (opens_with(input, "\xff\xfe", 2) || opens_with(input, "\xfe\xff", 2))
        expected.bytes = from_utf16(input, &expected.size);
    bool is_text = expected.bytes && !memchr(expected.bytes, 0, expected.size);
    assert(is_text == !problem);
    if (!is_text) return;
    size_t mark = opens_with(expected, UTF8_BYTE_ORDER_MARK, 3) ? 3 : 0;
    assert(text.length == expected.size - mark &&
           memcmp(text.bytes, expected.bytes + mark, text.length) == 0);
}
