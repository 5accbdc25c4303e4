/* runtime/libc/internet.c: a call that refuses its family or its text accesses no address. */
#include "runtime/libc/internet.h"

#include "runtime/libc/input.h"
#include "runtime/libc/scratch.h"

#include <netinet/in.h>

static size_t address_size(const Call *call) {
    switch ((int)call->argument[0]) {
    case AF_INET: return sizeof(struct in_addr);
    case AF_INET6: return sizeof(struct in6_addr);
    default: return 0;
    }
}

Word print_address(Call *call) {
    require_for(call, call->row->access[1], address_size(call));
    return write_text(call);
}

Word parse_address(Call *call) {
    Access access = call->row->access[0];
    Buffer to = buffer_of(call, access);
    if (fits(to, address_size(call))) return forward(call);
    struct in6_addr address;
    call->argument[access.pointer] = (Word)&address;
    Word parsed = forward(call);
    if (parsed == 1) scratch_deliver(call, to, (const char *)&address, address_size(call));
    return parsed;
}
