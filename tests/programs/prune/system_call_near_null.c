// expect: null-dereference
// twin: -DSECOND=&message
// One caller passes null, and a member's address goes to the kernel, where it raises no signal.
#include <fcntl.h>
#include <unistd.h>

#ifndef SECOND
#define SECOND NULL
#endif

struct message {
    long length;
    char text[8];
};

static volatile long received;

__attribute__((noinline)) static void receive(int file, struct message *message) {
    received = read(file, message->text, sizeof message->text); // FAULT
}

int main(void) {
    struct message message;
    int file = open("/dev/zero", O_RDONLY);
    receive(file, &message);
    receive(file, SECOND);
    return 0;
}
