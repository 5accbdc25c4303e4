/* Any bytes as an ELF file, in which a runtime version is found only if it is there. */
// sources: tools/driver/runtime_version.c
#include "runtime/abi.h"
#include "tests/fuzz/harness.h"
#include "tools/driver/runtime_version.h"

#include <string.h>

void fuzz(Input input) {
    const char *version = other_runtime_version(input.bytes, input.size);
    if (!version) return;
    assert(after_prefix(version - strlen(MSAFE_VERSION_PREFIX), MSAFE_VERSION_PREFIX));
    assert(version + strlen(version) < input.bytes + input.size);
}
