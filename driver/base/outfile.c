/* outfile.c - Writes under a temporary name, and renames the file once it is whole. */
#include "driver/base/outfile.h"

#include <errno.h>
#include <fcntl.h>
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

#define READ_AND_WRITE_FOR_ALL 0666

static bool give_up(const struct outfile *file, int error)
{
    if (file->temporary)
        unlink(file->temporary);
    interrupt_removes(NULL);
    if (!file->may_fail)
        die("%s: cannot write: %s", printable(file->path), strerror(error));
    return false;
}

/* ---- The file that is there already ---- */

/* /dev/stdout counts even if the shell has sent it to a file. */
static bool is_stream(const char *path)
{
    struct stat status;
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* Could the file that this one replaces be of value to the user? */
static bool replaces_content(const struct outfile *file)
{
    struct stat status;
    return file->kind && !file->is_written && stat(file->target, &status) == 0 &&
           status.st_size > 0;
}

static void require_same_kind(const struct outfile *file)
{
    if (replaces_content(file) && !file->kind->is_one(file->target))
        die("%s: will not write over this file, because it is not a %s: choose another name",
            printable(file->path), file->kind->name);
}

static bool make_backup(struct outfile *file)
{
    if (!replaces_content(file) || !file->kind->needs_backup ||
        has_same_content(file->target, file->temporary))
        return true;
    struct stat status;
    unsigned number = 1;
    do
        file->backup = format_text("%s.~%u~", file->target, number++);
    while (lstat(file->backup, &status) == 0);
    return rename(file->target, file->backup) == 0;
}

/* A draft may have differed from the earlier file, though the last version does not. */
static void settle_backup(const struct outfile *file)
{
    if (has_same_content(file->target, file->backup))
        unlink(file->backup);
    else
        fprintf(stderr, "The earlier %s is kept as %s\n", file->kind->name,
                printable(file->backup));
}

/* ---- The new file ---- */

/* It is never easier to read than the file that it replaces. */
static FILE *create_temporary(const struct outfile *file)
{
    struct stat earlier;
    mode_t mode = READ_AND_WRITE_FOR_ALL & ~file->withheld;
    if (stat(file->target, &earlier) == 0)
        mode &= earlier.st_mode;
    const int fd = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL, mode);
    return fd < 0 ? NULL : fdopen(fd, "w");
}

/* Where the path leads. It stays as the user typed it, unless it is a link. */
static const char *target_of(const char *path)
{
    struct stat status;
    const bool is_link = lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    char *resolved = is_link ? realpath(path, NULL) : NULL;
    const char *target = format_text("%s", resolved ? resolved : path);
    free(resolved);
    return target;
}

bool outfile_open(struct outfile *file)
{
    const char *path = file->path;
    signal(SIGXFSZ, SIG_IGN); /* A file size limit is then an error like a full disk. */
    if (is_folder(path))
        return give_up(file, EISDIR);
    if (access(path, W_OK) != 0 && (errno != ENOENT || !*path))
        return give_up(file, errno);

    if (is_stream(path)) {
        file->stream = fopen(path, "a");
    } else {
        file->target = target_of(path);
        require_same_kind(file);
        file->temporary = format_text("%s.%ld.tmp", file->target, (long)getpid());
        interrupt_removes(file->temporary);
        file->stream = create_temporary(file);
    }
    return file->stream || give_up(file, errno);
}

bool outfile_commit(struct outfile *file)
{
    const bool is_flushed = fflush(file->stream) == 0 && !ferror(file->stream);
    if (fclose(file->stream) != 0 || !is_flushed)
        return give_up(file, errno);
    if (file->temporary && (!make_backup(file) || rename(file->temporary, file->target) != 0))
        return give_up(file, errno);
    interrupt_removes(NULL);
    file->is_written = true;
    if (file->backup && !file->is_draft)
        settle_backup(file);
    return true;
}

void outfile_require(const char *path, const struct file_kind *kind)
{
    /* A pipe is not tried: to open and close it would tell its reader that the data has ended. */
    struct outfile file = {.path = path, .kind = kind};
    if (is_stream(path) || !outfile_open(&file))
        return;
    fclose(file.stream);
    if (file.temporary)
        unlink(file.temporary);
    interrupt_removes(NULL);
}
