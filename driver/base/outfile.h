/*
 * outfile.h - Writes a file whole or not at all, and never at the cost of the user's work.
 *
 * Every output that a user names goes through here, so one rule holds for them all. A file that is
 * there already must be empty, or of the kind that is being written. If files of that kind can be
 * someone's only copy, a different one is kept as NAME.~1~, NAME.~2~ and so on.
 */
#ifndef OUTFILE_H
#define OUTFILE_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

struct file_kind {
    const char *name; /* such as "heap map" */
    bool (*is_one)(const char *path);
    bool needs_backup;
};

struct outfile {
    const char *path;
    const struct file_kind
        *kind;       /* NULL for a file whose name the program has chosen, in a cache */
    bool may_fail;   /* Then the functions return false on failure. Else they stop the program. */
    bool is_draft;   /* A better version will be written through this same struct. */
    mode_t withheld; /* permissions that it must not get, beside those that an earlier file lacks */

    FILE *stream;
    const char *target;    /* where `path` leads, if it is a link */
    const char *temporary; /* NULL for a device or a pipe, which is written directly */
    const char *backup;    /* of the earlier file, or NULL */
    bool is_written;       /* The file at `target` is a draft of ours. */
};

/* Sets `stream`. */
bool outfile_open(struct outfile *file);

/* Puts what was written to `stream` in place of any earlier file. */
bool outfile_commit(struct outfile *file);

/* Stops the program now if `path` could not be written later. */
void outfile_require(const char *path, const struct file_kind *kind);

#endif
