/* static/paths/heap.h: the theory of allocation, rewritten to conditions on bit-vectors.
 * Along one path the history of malloc and free is the list of regions with the times of their births and
 * deaths. Addresses are symbolic, so what follows from these conditions holds for every layout. */
#ifndef MSAFE_PATHS_HEAP_H
#define MSAFE_PATHS_HEAP_H

#include "static/paths/regions.h"

/* Where position-independent programs have their objects. */
#define LOWEST_ADDRESS ((uint64_t)1 << 40)
#define ADDRESS_LIMIT ((uint64_t)1 << 47)

/* ---- Layouts ---- */

/* The next address in the usual layout. */
uint64_t heap_place(Path *path, Datum size, uint64_t alignment);

Range heap_address_range(Path *path, RegionId id);

/* The region is aligned, and lies in the address space. */
Datum heap_is_placed(Path *path, RegionId id);

/* The later of two regions could be allocated: they are apart, unless the earlier was gone by then. */
Datum heap_mallocable(Path *path, RegionId first, RegionId second);

/* ---- Pointers ---- */

/* The pointer as a region and an offset. One that has none belongs to the object at its address, and the path
 * forks if that may be one of several. It stays without if there is no such object. */
Datum heap_locate(Path *path, Datum pointer);

/* Of the pointer that a symbolic region was made for; else false. */
Datum heap_base_is_null(Datum pointer);

/* Memory that nothing is known of. */
Datum heap_anywhere(Path *path);

Datum heap_compare(Path *path, Comparison comparison, Datum a, Datum b);

/* `size` bytes at `offset` lie within `extent` bytes, or are none. */
Datum heap_contained(Datum offset, Datum size, Datum extent);

/* These take located pointers that have a region. */
Datum heap_accessible(Path *path, Datum pointer, Datum size);
Datum heap_freeable(Path *path, Datum pointer);
Datum heap_mallocsize(Path *path, Datum pointer);
Datum heap_room(Path *path, Datum pointer); /* to the end; zero if it is dead or outside */

#endif
