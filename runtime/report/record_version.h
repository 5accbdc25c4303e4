/* runtime/report/record_version.h: the version of the lines that log_json writes and `msafe report` reads. */
#ifndef MSAFE_RECORD_VERSION_H
#define MSAFE_RECORD_VERSION_H

/* It goes up when a field is removed or changes its meaning. Every earlier version must stay readable. */
enum { RECORD_VERSION = 1 };

#endif
