// Strings that start with their length, and have no terminator.
#include <stddef.h>

size_t strlen(const char *text) {
    return (size_t)text[0];
}

char *index(const char *table, int position) {
    return (char *)table + 1 + position;
}
