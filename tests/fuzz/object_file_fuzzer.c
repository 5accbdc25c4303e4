/* Any bytes as an ELF file, in which a runtime version is found only if it is there. */
// sources: tools/driver/runtime_version.c
#include "runtime/abi.h"
#include "tests/fuzz/harness.h"
#include "tools/driver/runtime_version.h"

#include <string.h>

void fuzz(Input input) {
    const char *version = other_runtime_version(input.bytes, input.size);
    if (!version) return;
    static const char unversioned[] = "__msafe_register_unit";
    if (same_string(version, "1") && memmem(input.bytes, input.size, unversioned, sizeof unversioned)) return;
    assert(after_prefix(version - strlen(MSAFE_VERSION_PREFIX), MSAFE_VERSION_PREFIX));
    assert(version + strlen(version) < input.bytes + input.size);
}
