/* A libFuzzer target with a bug: it believes the length that a record gives for its name. */
#include <stdint.h>
#include <string.h>

#define MAGIC "RECORD"

char last_name[UINT8_MAX];

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    size_t header = strlen(MAGIC) + 1;
    if (size < header || memcmp(data, MAGIC, strlen(MAGIC)) != 0) return 0;
    memcpy(last_name, data + header, data[header - 1]);
    return 0;
}
