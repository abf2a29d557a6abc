/* outfile.c - Writes under a temporary name, and renames the file once it is whole. */
#include "driver/base/outfile.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/interrupt.h"
#include "driver/base/text.h"

static bool give_up(const struct outfile *file, int error)
{
    if (file->temporary)
        unlink(file->temporary);
    interrupt_removes(NULL);
    if (!file->may_fail)
        die("%s: cannot write: %s", file->path, strerror(error));
    return false;
}

static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

bool outfile_open(struct outfile *file)
{
    const char *path = file->path;
    char *resolved = realpath(path, NULL);
    file->target = format_text("%s", resolved ? resolved : path);
    free(resolved);
    const char *dot = strrchr(file->target, '.');
    if (dot && (strcmp(dot, ".c") == 0 || strcmp(dot, ".h") == 0))
        die("%s: will not write over a C source file: choose another name", path);
    signal(SIGXFSZ, SIG_IGN); /* A file size limit is then an error like a full disk. */

    if (is_folder(path))
        return give_up(file, EISDIR);
    if (access(path, W_OK) != 0 && (errno != ENOENT || !*path))
        return give_up(file, errno);
    if (!is_stream(path))
        file->temporary = format_text("%s.%ld.tmp", file->target, (long)getpid());
    interrupt_removes(file->temporary);
    file->stream = file->temporary ? fopen(file->temporary, "wx") : fopen(path, "w");
    return file->stream || give_up(file, errno);
}

bool outfile_commit(struct outfile *file)
{
    const bool is_written = fflush(file->stream) == 0 && !ferror(file->stream);
    const bool is_whole = fclose(file->stream) == 0 && is_written &&
                          (!file->temporary || rename(file->temporary, file->target) == 0);
    if (!is_whole)
        return give_up(file, errno);
    interrupt_removes(NULL);
    return true;
}

void outfile_require(const char *path)
{
    struct outfile file = {.path = path};
    if (is_stream(path) || !outfile_open(&file))
        return; /* A pipe is not tried: to open and close it would tell its reader that the data has
                   ended. */
    fclose(file.stream);
    if (file.temporary)
        unlink(file.temporary);
    interrupt_removes(NULL);
}
