/* tools/msafe/shared/location.c: orders places and shortens their paths. */
#include "tools/msafe/shared/location.h"

#include "static/order.h"
#include "tools/common/words.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int compare_locations(Location first, Location second) {
    int order = strcmp(first.file, second.file);
    if (!order) order = compare_numbers(first.line, second.line);
    return order ? order : compare_numbers(first.column, second.column);
}

const char *path_from_here(const char *path) {
    char real[PATH_MAX], here[PATH_MAX];
    if (!realpath(path, real) || !getcwd(here, sizeof here)) return path;
    const char *rest = after_prefix(real, here);
    return formatted("%s", rest && *rest == '/' ? rest + 1 : real);
}
