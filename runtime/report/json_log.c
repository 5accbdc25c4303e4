/* runtime/report/json_log.c: appends whole lines. One write in append mode is enough on a local disk. The
 * lock is for network file systems, pipes and writes that are cut short. */
#include "runtime/report/json_log.h"

#include "runtime/base/system.h"
#include "runtime/report/arena.h"
#include "runtime/report/isolate.h"
#include "runtime/report/options.h"
#include "runtime/report/output.h"
#include "runtime/report/record.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
    LINES_BYTES = 32 << 20,
    LOCK_ATTEMPTS = 2000,
    NANOSECONDS_BETWEEN_ATTEMPTS = 5000000,
    APPEND_SECONDS = 60
};

/* Signals are blocked, so a holder that is stopped must not be waited for without end. */
static void lock(int log) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        long result = SYSTEM_CALL(SYS_fcntl, log, F_SETLK, &whole);
        if (result != -EAGAIN && result != -EACCES) return;
        struct timespec pause = {.tv_nsec = NANOSECONDS_BETWEEN_ATTEMPTS};
        SYSTEM_CALL(SYS_nanosleep, &pause, NULL);
    }
}

/* As when a writer was killed, or the disk was full. */
static bool ends_within_line(int log) {
    struct stat status = {0};
    char last = '\n';
    if (SYSTEM_CALL(SYS_fstat, log, &status) == 0 && S_ISREG(status.st_mode) && status.st_size)
        SYSTEM_CALL(SYS_pread64, log, &last, 1, status.st_size - 1);
    return last != '\n';
}

typedef struct {
    const char *path;
    Text lines; /* they start with a line break, which is written only if the log needs it */
    int error;
} Appending;

static void write_lines(int log, Appending *job) {
    Text lines = job->lines;
    lock(log);
    if (!ends_within_line(log)) lines.bytes++, lines.length--;
    job->error = output_write(log, &lines);
    struct flock whole = {.l_type = F_UNLCK, .l_whence = SEEK_SET};
    SYSTEM_CALL(SYS_fcntl, log, F_SETLK, &whole);
}

static void append_to_file(void *argument) {
    Appending *job = argument;
    const int flags = O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY | O_NONBLOCK;
    struct stat status = {0};
    bool is_special = SYSTEM_CALL(SYS_stat, job->path, &status) == 0 && !S_ISREG(status.st_mode);
    int log = is_special ? -EACCES : (int)SYSTEM_CALL(SYS_open, job->path, flags | O_RDWR, 0666);
    if (log == -EACCES) log = (int)SYSTEM_CALL(SYS_open, job->path, flags | O_WRONLY, 0666);
    if (log < 0) {
        job->error = -log;
        return;
    }
    write_lines(log, job);
    int closing = -(int)SYSTEM_CALL(SYS_close, log);
    if (!job->error) job->error = closing;
}

/* Opened anew, a stream that is a file would have a position of its own, and be overwritten. */
static bool names_stream(const char *stream) {
    const char *device = after_prefix(options.log_json, "/dev/");
    return same_string(device ? device : options.log_json, stream);
}

void json_log_append(const Report *report) {
    Text path = arena_text(LOG_PATH_BYTES);
    output_add_path(&path, options.log_json);
    Appending job = {path.bytes, arena_text(LINES_BYTES), 0};
    text_add_byte(&job.lines, '\n');
    record_report(&job.lines, report);
    if (names_stream("stdout") || names_stream("stderr"))
        write_lines(names_stream("stdout") ? STDOUT_FILENO : STDERR_FILENO, &job);
    else
        append_to_file(&job);
    if (job.error == EMFILE) isolate(append_to_file, &job, APPEND_SECONDS);
    if (job.error) runtime_warn("cannot write to log_json '%s': %s", job.path, strerrordesc_np(job.error));
}
