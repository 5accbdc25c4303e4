// expect: global-buffer-overflow
// A store at a varying offset changes a local's member that was known to be small.
int table[4];
static volatile int which = 0;

int main(void) {
    union {
        int index;
        unsigned char bytes[4];
    } view = {1};
    view.bytes[which & 3] = 4;
    return table[view.index]; // FAULT
}
