/* unpacking.h - What the readers of zip and tar files share: the limits, and safe writing. */
#ifndef UNPACKING_H
#define UNPACKING_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define ARCHIVE_NAME "\\.(zip|tar|tgz|tbz2?|txz|gz|bz2|xz|rar|7z)$"

#define DAMAGED "is damaged, or is not a zip or tar file"

struct archive_limits {
    uint64_t mib, files;
};

struct unpacking {
    FILE *in;
    const char *folder;
    struct archive_limits limits;
    uint64_t bytes, files; /* so far */
    const char *code_page; /* of its names, or NULL if each name must tell its own */
    const char *problem;   /* NULL while all is well */
};

/* Notes the problem, unless there is an earlier one. Returns false. */
bool stop_with(struct unpacking *job, const char *problem);

/* Counts one more file. Returns false if that passes a limit. */
bool has_room_for(struct unpacking *job, uint64_t size);

/* If not, the file is written empty: of a report, a trace or a picture, only the name is of use. */
bool is_content_wanted(const char *name);

/* Writes a file under the job's folder, whatever its name says. */
bool put_file(struct unpacking *job, const char *name, const void *data, size_t size, time_t time);

/* Runs a file through a command such as "gzip -dc". Closing returns whether that worked. */
FILE *open_filter(const char *path, const char *filter);
bool close_filter(struct unpacking *job, FILE *output, const char *filter);

#endif
