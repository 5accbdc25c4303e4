/* tools/msafe/shared/sarif.h: builds a log in SARIF 2.1.0, which editors and code hosts read. */
#ifndef MSAFE_SARIF_H
#define MSAFE_SARIF_H

#include "tools/msafe/shared/json.h"
#include "tools/msafe/shared/location.h"

/* A zero Sarif has no results. */
typedef struct {
    json_t *rules, *results;
} Sarif;

typedef struct {
    const char *id, *description, *level;
} SarifRule;

json_t *sarif_message(const char *text);

/* SARIF's columns count characters. With a `character` of zero, the file is read to count them. The
 * location's file and function may be null. */
json_t *sarif_location(Location location, unsigned character);

/* Returns the result, to which more may be added. */
json_t *sarif_add_result(Sarif *sarif, SarifRule rule, const char *message, json_t *location);

/* `notes` are about the run itself. */
void sarif_print(Sarif *sarif, int status, const char *const *notes, size_t note_count, json_t *properties);

#endif
