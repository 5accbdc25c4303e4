/* tests/long/inputs/verified/inflate.c: inflates standard input, in either wrapping, a piece at a time. */
#include <stdio.h>
#include <zlib.h>

enum { PIECE_BYTES = 1024, ZLIB_OR_GZIP = 32 };

int main(void) {
    static unsigned char in[PIECE_BYTES], out[PIECE_BYTES];
    z_stream stream = {0};
    int status = inflateInit2(&stream, MAX_WBITS + ZLIB_OR_GZIP);
    if (status != Z_OK) return 1;
    while (status == Z_OK) {
        if (!stream.avail_in) {
            stream.next_in = in;
            stream.avail_in = fread(in, 1, sizeof in, stdin);
        }
        stream.next_out = out;
        stream.avail_out = sizeof out;
        status = inflate(&stream, Z_NO_FLUSH);
    }
    inflateEnd(&stream);
    return status != Z_STREAM_END;
}
