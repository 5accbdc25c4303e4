// expect: global-buffer-overflow
// Every direct call is safe, but the function's address is taken too.
int table[4];

__attribute__((noinline)) static void mark(int at) {
    table[at] = 1; // FAULT
}

static void (*volatile handler)(int) = mark;

int main(void) {
    mark(1);
    mark(3);
    handler(4);
}
