#include <msafe_contract.h>

long read_name(char *name, size_t size) {
    requires(size > 0 && alloc(name) >= size);
    modifies(name, size);
    long result = any();
    ensures(terminated(name) && result == (long)length(name) && result < (long)size);
    return result;
}
