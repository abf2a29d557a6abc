/*
 * archive.h - Unpacks zip and tar files that anyone may have made. Only plain files come out, and
 * only inside the folder. It needs no unzip, and for a tar only the program that compressed it.
 */
#ifndef ARCHIVE_H
#define ARCHIVE_H

#include <stdint.h>

#define ARCHIVE_NAME "\\.(zip|tar|tgz|tbz2?|txz|gz|bz2|xz|rar|7z)$"

struct archive_limits {
    uint64_t mib, files;
};

/* Returns NULL, or a new string on what is wrong, to follow the archive's name in a sentence. */
char *archive_unpack(const char *path, const char *folder, struct archive_limits limits);

#endif
