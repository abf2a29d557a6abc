/* archive.c - Tells the kinds of archive apart. */
#include "tools/grade/lib/archive.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/text.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/tar_reader.h"
#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_reader.h"

/* The command that gives the plain tar of a file that starts so. */
static const char *tar_filter(const char *start)
{
    if (memcmp(start, "\x1f\x8b", 2) == 0)
        return "gzip -dc";
    if (memcmp(start, "BZh", 3) == 0)
        return "bzip2 -dc";
    return memcmp(start + 1, "7zX", 3) == 0 ? "xz -dc" : "cat";
}

/* The first bytes say what it is. Its name may be wrong. */
const char *archive_unpack(const char *path, struct unpacking job)
{
    if (!allow_archive(job.allowance))
        return too_large_for(job.allowance);
    FILE *file = job.in = fopen(path, "rb");
    char start[5] = "";
    if (!file)
        return format_text("cannot be read: %s", strerror(errno));
    mkdir(job.folder, 0700);
    if (fread(start, 1, 4, file) != 4)
        stop_with(&job, DAMAGED);
    else if (memcmp(start, "PK\3\4", 4) == 0 || memcmp(start, "PK\5\6", 4) == 0)
        unpack_zip(&job);
    else if (strcmp(start, "Rar!") == 0 || memcmp(start, "7z\xbc", 3) == 0)
        stop_with(&job, "is a rar or 7z file, which cannot be opened here");
    else
        unpack_tar(&job, path, tar_filter(start));
    fclose(file);
    return job.problem;
}
