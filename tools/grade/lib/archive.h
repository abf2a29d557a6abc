/* archive.h - Unpacks zip and tar files that anyone may have made. */
#ifndef ARCHIVE_H
#define ARCHIVE_H

#include "tools/grade/lib/unpacking.h"

/*
 * Only plain files come out, and only inside the job's folder. Returns NULL, or what is wrong, in
 * words that follow the archive's name in a sentence.
 */
const char *archive_unpack(const char *path, struct unpacking job);

#endif
