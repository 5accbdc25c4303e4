#include "use.h"

void read_features(int *features) {
    char scratch[30];
    fill(scratch, sizeof scratch, 1);
    for (int i = 0; i < 4; i++) features[i] = scratch[i];
}
