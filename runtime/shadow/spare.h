/* runtime/shadow/spare.h: where the tables of strays lie: in the entries that would describe the shadow
 * itself, which no lookup needs. Unlike the runtime's own data, they are there from the start and are not
 * swept. */
#ifndef MSAFE_SPARE_H
#define MSAFE_SPARE_H

#include "runtime/shadow/shadow.h"

#define SPARE_FOR(address) (MSAFE_SHADOW_BASE + (address) / MSAFE_GRANULE * sizeof(MsafeEntry))

#define SPARE_REACHES SPARE_FOR(MSAFE_SHADOW_BASE) /* a byte for each granule */
#define SPARE_RECORDS SPARE_FOR(MSAFE_CHUNKS_BASE)
#define SPARE_TABLE_BYTES (16UL << 20) /* for the records, and again for the notes */
#define SPARE_NOTES (SPARE_RECORDS + SPARE_TABLE_BYTES)

_Static_assert(SPARE_REACHES + ADDRESS_MASK / MSAFE_GRANULE < SPARE_RECORDS, "the reaches fit");
_Static_assert(SPARE_NOTES + SPARE_TABLE_BYTES <= SPARE_FOR(MSAFE_TABLES_END), "the tables fit");

#endif
