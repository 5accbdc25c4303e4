// expect: clean
// Calls about time, sockets, files and the process are held to the structures that they read and fill.
// flags: -fno-builtin
// options: symbolize=0
// twin: -D_FILE_OFFSET_BITS=64
#include "edge.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/time.h>
#include <sys/un.h>
#include <sys/utsname.h>
#include <time.h>

/* For a call whose output differs from run to run. */
#define FILLS(type, ...)                                                    \
    LEGAL(NULL, sizeof(type), (__VA_ARGS__) + !memset(p, 0, sizeof(type))) \
    FAULTY("heap-buffer-overflow", NULL, sizeof(type) - 1, __VA_ARGS__)

static void times(void) {
    const time_t epoch = 0;
    const struct tm date = {.tm_year = 70, .tm_mday = 1};
    const struct timespec instant = {0};
    struct tm other;
    FILLS(struct tm, !gmtime_r(&epoch, p))
    FILLS(struct tm, !localtime_r(&epoch, p))
    EDGE(&epoch, sizeof epoch, !gmtime_r(p, &other))
    FAULTY("heap-buffer-overflow", &date, sizeof date - 1, mktime(p))
    WRITES(26, ctime_r(&epoch, p))
    WRITES(26, asctime_r(&date, p))
    struct { char century[2], year[3]; } digits = {"19", "70"};
    FAULTY("sub-object-overflow", "", 0, strptime(digits.century, "%Y", &other))
    READS_STRING("%y", !strptime("70", p, &other))
    LEGAL("x", 1, strptime(p, "%y", &other))
    FILLS(struct timespec, clock_gettime(CLOCK_MONOTONIC, p))
    FILLS(struct timeval, gettimeofday(p, NULL))
    EDGE(&instant, sizeof instant, nanosleep(p, NULL))
}

static const struct sockaddr_un name = {AF_UNIX, "socket"};
enum { NAME_SIZE = sizeof(sa_family_t) + sizeof "socket" };

static int new_socket(void) {
    return socket(AF_UNIX, SOCK_STREAM, 0);
}

static int connected(void) {
    int client = new_socket();
    if (connect(client, &name, NAME_SIZE)) exit(2);
    return client;
}

static void sockets(void) {
    const int one = 1;
    int server = new_socket();
    FILLS(int[2], socketpair(AF_UNIX, SOCK_STREAM, 0, p))
    EDGE(&name, NAME_SIZE, bind(server, p, NAME_SIZE))
    if (listen(server, SOMAXCONN)) exit(2);
    EDGE(&name, NAME_SIZE, connect(new_socket(), p, NAME_SIZE))
    WRITES(NAME_SIZE, getsockname(server, p, &(socklen_t){plenty}))
    WRITES(NAME_SIZE, getpeername(connected(), p, &(socklen_t){plenty}))
    WRITES(3, getsockname(server, p, &(socklen_t){3}))
    WRITES(sizeof(sa_family_t), accept(server, p, &(socklen_t){plenty}) < 0)
    LEGAL("", 0, accept4(server, NULL, NULL, 0) < 0)
    LEGAL(NULL, 2, getsockname(-1, p, &(socklen_t){plenty}))
    WRITES(sizeof(int), getsockopt(server, SOL_SOCKET, SO_TYPE, p, &(socklen_t){plenty}))
    EDGE(&one, sizeof one, setsockopt(server, SOL_SOCKET, SO_KEEPALIVE, p, sizeof one))
}

static void addresses(void) {
    char text[INET6_ADDRSTRLEN];
    WRITES(8, inet_ntop(AF_INET, "\1\2\3\4", p, plenty))
    READS_ONLY("0123456789abcdef", !inet_ntop(AF_INET6, p, text, sizeof text))
    WRITES(4, inet_pton(AF_INET, "1.2.3.4", p))
    WRITES(16, inet_pton(AF_INET6, "::1", p))
    LEGAL(NULL, 4, inet_pton(AF_INET6, "1.2.3.4", p))
}

static void waiting(void) {
    int ends[2], watcher = epoll_create1(0);
    if (pipe(ends) || epoll_ctl(watcher, EPOLL_CTL_ADD, ends[1], &(struct epoll_event){EPOLLOUT})) exit(2);
    const struct pollfd ignored[2] = {{-1}, {-1}};
    FILLS(int[2], pipe(p))
    EDGE(ignored, sizeof ignored, poll(p, 2, 0))
    WRITES(sizeof(struct epoll_event), epoll_wait(watcher, p, plenty, 0))
    LEGAL(NULL, 1, epoll_wait(watcher, p, HIDDEN(-1), 0))
    WRITES(sizeof(int), waitpid(-1, p, WNOHANG))
}

static size_t transcode(char *from, size_t from_size, char *to) {
    size_t room = plenty;
    return iconv(iconv_open("UCS-2LE", "ASCII"), &from, &from_size, &to, &room);
}

static void others(void) {
    char wide[8];
    WRITES(6, transcode("abc", 3, p))
    READS_ONLY("abc", transcode(p, 3, wide))
    LEGAL("", 0, iconv(iconv_open("UCS-2LE", "ASCII"), NULL, NULL, NULL, NULL))
    FILLS(struct stat, fstatat(AT_FDCWD, ".", p, 0))
    FILLS(struct statvfs, statvfs(".", p))
    FILLS(struct rlimit, getrlimit(RLIMIT_CORE, p))
    FILLS(struct rusage, getrusage(RUSAGE_SELF, p))
    FILLS(struct utsname, uname(p))
    FILLS(cpu_set_t, sched_getaffinity(0, sizeof(cpu_set_t), p))
    FILLS(char[5], getentropy(p, 5))
    WRITES(16, pthread_getname_np(pthread_self(), p, plenty))
    READS_STRING("no template", mkstemp(p))
    READS_STRING("folder", mkdir(p, 0700))
    READS_STRING("folder", rmdir(p))
    READS_STRING("NO_SUCH_VARIABLE", unsetenv(p))
}

int main(void) {
    times();
    sockets();
    addresses();
    waiting();
    others();
    return missed;
}
