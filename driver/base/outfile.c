/* outfile.c - Writes a file whole or not at all. Any failure stops the program with the cause. */
#include <sys/stat.h>

#include "driver/base/base.h"

static void forget(struct outfile *file)
{
    interrupt_removes(NULL);
    free(file->temporary);
    free(file->target);
}

static _Noreturn void give_up(const struct outfile *file)
{
    const char *cause = strerror(errno);
    if (file->temporary)
        unlink(file->temporary);
    die("%s: cannot write: %s", file->path, cause);
}

static bool is_c_source(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcmp(dot, ".c") == 0 || strcmp(dot, ".h") == 0);
}

static bool is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

struct outfile outfile_open(const char *path)
{
    struct outfile file = {.path = path, .target = realpath(path, NULL)};
    if (!file.target)
        file.target = format_text("%s", path);
    if (is_c_source(file.target))
        die("%s: will not write over a C source file: choose another name", path);
    signal(SIGXFSZ, SIG_IGN); /* A file size limit is then an error like a full disk. */

    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        die("%s: cannot write: %s", path, strerror(EISDIR));
    if (access(path, W_OK) != 0 && (errno != ENOENT || !*path))
        give_up(&file);
    if (!is_stream(path)) {
        file.temporary = format_text("%s.%ld.tmp", file.target, (long)getpid());
        interrupt_removes(file.temporary);
    }
    file.stream = file.temporary ? fopen(file.temporary, "wx") : fopen(path, "w");
    if (!file.stream)
        give_up(&file);
    return file;
}

void outfile_commit(struct outfile *file)
{
    if (fflush(file->stream) != 0 || ferror(file->stream) || fclose(file->stream) != 0 ||
        (file->temporary && rename(file->temporary, file->target) != 0))
        give_up(file);
    forget(file);
}

void outfile_require(const char *path)
{
    if (is_stream(path))
        return; /* Opening a pipe just to try it would end its reader. */
    struct outfile file = outfile_open(path);
    fclose(file.stream);
    if (file.temporary)
        unlink(file.temporary);
    forget(&file);
}
