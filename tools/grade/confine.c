/*
 * confine.c - Runs the compiler on a stranger's file.
 *
 *     confine COMPILER ARGUMENT...     runs that within the reach and the limits below
 *     confine                          fails, and says why, unless this system can confine it
 *
 * The compiler can read the system's files, the course's headers, and what its command names. It
 * can write only in the folders TMPDIR and MM_BUILD. So #include, #line and .incbin find nothing
 * else.
 */
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "driver/base/confine.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/reach.h"
#include "driver/base/text.h"
#include "driver/base/util.h"

/* For each program that the compiler starts. The smallest grader has little more memory. */
#define MOST_SECS 20
#define MOST_MEMORY ((size_t)600 << 20)
#define MOST_FILE_BYTES ((size_t)32 << 20)

#define BLANKS " \t\n"

/* The path in an argument such as -I/usr/include, or the argument itself. */
static const char *path_in(const char *argument)
{
    static const char *const flags[] = {
        "-I", "-L", "-B", "-isystem", "-iquote", "-idirafter", "--sysroot=", "-specs=", "@"};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (starts_with(argument, flags[i]))
            return argument + strlen(flags[i]);
    return argument;
}

/* These lead to the whole project, which has the solutions, the traces and the other builds. */
static bool names_the_project(const char *argument)
{
    return strcmp(argument, "-I.") == 0 || strcmp(argument, "-Itools") == 0;
}

static void add_argument(struct reach *reach, const char *argument)
{
    if (names_the_project(argument))
        return;
    texts_add(&reach->readable, format_text("%s", path_in(argument)));
    char *more = *argument == '@' ? read_file(argument + 1, NULL) : NULL, *rest = NULL;
    if (!more)
        return;
    for (char *word = strtok_r(more, BLANKS, &rest); word; word = strtok_r(NULL, BLANKS, &rest))
        texts_add(&reach->readable, format_text("%s", path_in(word)));
    free(more);
}

static struct reach reach_of(char **command)
{
    static const char *const headers[] = {"mm.h", "memlib.h", "config.h"};
    struct reach reach = system_reach();
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        texts_add(&reach.readable, headers[i]);
    texts_add(&reach.writable, getenv("MM_BUILD"));

    /* CC may be a wrapper and then the compiler, as in `ccache gcc`. */
    for (char **word = command; *word && **word != '-' && **word != '@'; word++)
        reach_add_program(&reach, *word);
    reach_add_program(&reach, "as");
    reach_add_program(&reach, "ld");
    for (char **word = command + 1; *word; word++)
        add_argument(&reach, *word);
    return reach;
}

int main(int argc, char **argv)
{
    if (argc == 1) {
        const char *gap = confinement_gap();
        return gap && puts(gap) ? STATUS_FAILED : STATUS_OK;
    }
    const struct reach reach = reach_of(&argv[1]);
    setenv("CCACHE_DISABLE", "1", true); /* Its cache is out of reach. */
    confine_files(&reach);
    confine_resource(RLIMIT_CPU, MOST_SECS);
    confine_resource(RLIMIT_FSIZE, MOST_FILE_BYTES);
    confine_resource(RLIMIT_CORE, 0);
    confine_resource(RLIMIT_AS, MOST_MEMORY);
    execvp(argv[1], &argv[1]);
    die("%s: %s", argv[1], strerror(errno));
}
