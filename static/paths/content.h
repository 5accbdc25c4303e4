/* static/paths/content.h: the bytes of a region. Bindings are by offset, so a field, an element and a view
 * through a cast are the same bytes. From the top: direct bindings in pages; then lazy bindings, each of
 * which shows a stretch of another content as it once was; then a default binding. Offsets and sizes have no
 * region. Nothing here checks bounds, and only content_seek forks. */
#ifndef MSAFE_PATHS_CONTENT_H
#define MSAFE_PATHS_CONTENT_H

#include "static/paths/datum.h"

typedef struct Path Path;
typedef struct Valuation Valuation;

/* A zero Content is all zeros. To keep a copy of one that may still change, use content_frozen. */
typedef struct {
    Table pages;
    const struct Layer *layer;
    uint32_t source;            /* without a layer, that of the unbound bytes */
    Stamp writer;               /* of the pages that no other content has; zero if none */
    uint8_t rests_on, alphabet; /* of the source */
} Content;

Content content_frozen(Content *content);
Content content_filled(Datum byte);

/* Whether what is not directly bound is uninitialized. */
static inline bool content_starts_unset(const Content *content) {
    return !content->layer && content->rests_on & RESTS_ON_GUESS;
}

/* Of one to eight bytes. */
Datum content_load(Path *path, const Content *content, Datum offset, unsigned size);
void content_store(Path *path, Content *content, Datum offset, Datum value);

void content_store_text(Content *content, uint64_t offset, const char *text, size_t size);
void content_copy(Path *path, Content *to, Datum to_offset, Content *from, Datum from_offset, Datum size);

/* The values at which a scan ends. */
typedef struct {
    const Datum *values;
    size_t count;
    bool inverted; /* it ends at all the others instead */
} Stops;

#define ENDLESS UINT64_MAX

/* How many bytes from `offset` on are sure not to be stops: perhaps ENDLESS, and a symbol may be zero. It
 * looks at none singly: where it would have to, or there are no `stops`, it returns zero and gives the first
 * in `byte`. */
Datum content_seek(Path *path, const Content *content, Datum offset, const Stops *stops, Datum *byte);

uint8_t content_value(Valuation *valuation, const Content *content, uint64_t offset);

/* Appends the regions that it may point to. */
void content_list_regions(Path *path, const Content *content, RegionList *regions);

#endif
