/* runtime/carve/carve.h: what the rest of the runtime asks about memory that a custom allocator has carved
 * into objects (include/msafe.h). The heap block, local, global or unknown memory that holds
 * them is their host. A program that declares none pays for the tests of `program_carves` alone. */
#ifndef MSAFE_CARVE_H
#define MSAFE_CARVE_H

#include "runtime/base/lock.h"
#include "runtime/object.h"
#include "runtime/shadow/shadow.h"

/* Set before the first byte is carved. Nothing but the lock may be used until then. */
extern bool program_carves;

/* Held to change what is carved, and with no other lock. Readers take none. */
extern Lock carve_lock;

/* Whether declared objects decide the entry of the granule. `address` may be any value. */
bool is_carved(uintptr_t address);

/* These three use no vector register, and return false where the host's own rules are to decide. */

/* The live extent through which `root` reaches the bytes; dead if none does, unknown if unchecked. */
bool carve_owner(uintptr_t root, uintptr_t address, size_t size, Extent *owner);
/* Bounds within which every access from `root` is legal. */
bool carve_bounds(uintptr_t root, Extent *bounds);
/* Notes that `value`, derived from `root`, leaves its function. */
bool carve_escape(uintptr_t root, uintptr_t value);

/* What a refused access is to be reported against; STORAGE_NONE if that is nothing carved. */
Object carve_describe(uintptr_t root, uintptr_t address, size_t size);

/* realloc has copied the live block `from` to `to`, so its objects are declared there too. */
void carve_carry(uintptr_t from, size_t from_size, uintptr_t to, size_t to_size);

/* The memory is about to be unmapped. */
void carve_forget(uintptr_t begin, size_t size);

#endif
