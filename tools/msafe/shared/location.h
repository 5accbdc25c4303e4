/* tools/msafe/shared/location.h: a place in the source, as the commands show it. */
#ifndef MSAFE_LOCATION_H
#define MSAFE_LOCATION_H

typedef struct {
    const char *file, *function;
    unsigned line, column; /* from 1; zero if unknown. A column counts bytes. */
} Location;

/* By file, line and column. */
int compare_locations(Location first, Location second);

/* The real path, from the working folder if it lies under that. A path to nothing stays as it is. */
const char *path_from_here(const char *path);

#endif
