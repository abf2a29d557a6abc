/* unpacking.h - What the readers of zip and tar files share: what to unpack, and safe writing. */
#ifndef UNPACKING_H
#define UNPACKING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#include "tools/grade/lib/allowance.h"

/* Words that follow a name in a sentence. */
#define DAMAGED "is damaged, or is not a zip or tar file"
#define IS_A_LINK "is a link, which is not followed"

#define GRADESCOPE_METADATA "submission_metadata.yml"

struct unpacking {
    const char *folder;
    struct allowance *allowance;
    bool has_students; /* Then each folder at its top has a student's allowance too. */

    FILE *in;
    size_t written;      /* files, so far */
    const char *problem; /* NULL while all is well */
};

/* Notes the problem, unless there is an earlier one. Returns false. */
bool stop_with(struct unpacking *job, const char *problem);

bool is_archive_name(const char *name);

/* If not, only its name is of use: it is a report, a trace or a picture, or too large for C code.
 */
bool is_content_wanted(const char *name, uint64_t size);

/*
 * Each writes a file under the job's folder, whatever its name says, and never over another. The
 * second stands in for a member that cannot be unpacked, or for a folder if the name ends with a
 * slash, and says why. The third is for one whose
 * content is not wanted.
 */
bool put_file(struct unpacking *job, const char *name, const void *data, size_t size, time_t time);
bool put_trouble(struct unpacking *job, const char *name, const char *why);
bool put_name(struct unpacking *job, const char *name, uint64_t size);

/* What a file or folder that they have written stands for. */
struct unpacked {
    const char *name;    /* in the archive */
    const char *trouble; /* or NULL */
};

struct unpacked read_unpacked(const char *path);

/* Runs a file through a command such as "gzip -dc". Closing returns whether that worked. */
FILE *open_filter(const char *path, const char *filter);
bool close_filter(struct unpacking *job, FILE *output, const char *filter);

#endif
