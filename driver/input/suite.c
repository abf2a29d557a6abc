#include "suite.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/base/arrays.h"
#include "driver/base/fail.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/reader.h"

/* A trace with a larger peak is giant, and so is a larger request in it. */
#define GIANT_PEAK ((double)(1 << 30))
#define GIANT_SIZE ((size_t)256 << 10)

static bool exists_in(const char *dir, const char *name)
{
    char *path = format_text("%s%s", dir, name);
    const bool found = access(path, F_OK) == 0;
    free(path);
    return found;
}

static char *folder_path(const char *parent, const char *dir)
{
    const size_t length = strlen(dir);
    return format_text("%s%s%s", parent, *parent && strncmp(dir, "./", 2) == 0 ? dir + 2 : dir,
                       length && dir[length - 1] == '/' ? "" : "/");
}

/* Beside the program, else where it was built, else under the working directory. */
static char *default_dir(const char *program, const char *build_root)
{
    const char *slash = strrchr(program, '/');
    char *beside = format_text("%.*s", slash ? (int)(slash - program + 1) : 0, program);
    char *built = format_text("%s/", build_root);
    const char *parent = "";
    if (*course.trace_dir != '/' && slash && exists_in(beside, course.trace_dir))
        parent = beside;
    else if (*course.trace_dir != '/' && exists_in(built, course.trace_dir))
        parent = built;
    char *dir = folder_path(parent, course.trace_dir);
    free(beside);
    free(built);
    return dir;
}

static void add(struct suite *suite, const char *dir, const char *name)
{
    char *path = format_text("%s%s", dir, name);
    suite->traces = xreallocarray(suite->traces, suite->count + 1, sizeof *suite->traces);
    load_trace(&suite->traces[suite->count++], path);
    free(path);
}

static bool add_list_if_complete(struct suite *suite, const char *const *names)
{
    for (size_t i = 0; names[i]; i++)
        if (!exists_in(suite->dir, names[i]))
            return false;
    for (size_t i = 0; names[i]; i++)
        add(suite, suite->dir, names[i]);
    return true;
}

static bool is_rep_file(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ".rep") == 0;
}

/* Other courses' traces have other endings, or none. An editor's backup is no trace. */
static bool is_other_trace(const char *path)
{
    struct stat status;
    return path[strlen(path) - 1] != '~' && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           starts_like_trace(path);
}

static void add_matching(struct suite *suite, bool (*matches)(const char *path))
{
    struct dirent **entries;
    const int count = scandir(suite->dir, &entries, NULL, alphasort);
    if (count < 0)
        die("%s: %s", suite->dir, strerror(errno));
    for (int i = 0; i < count; i++) {
        char *path = format_text("%s%s", suite->dir, entries[i]->d_name);
        if (entries[i]->d_name[0] != '.' && matches(path))
            add(suite, "", path);
        free(path);
        free(entries[i]);
    }
    free(entries);
}

static void add_folder(struct suite *suite)
{
    for (size_t i = 0; course.trace_lists[i]; i++)
        if (add_list_if_complete(suite, course.trace_lists[i]))
            return;
    add_matching(suite, is_rep_file);
    if (!suite->count)
        add_matching(suite, is_other_trace);
    if (!suite->count)
        die("%s: the folder has no .rep files, and no other traces", suite->dir);
}

/* It is scaled until even an allocator that never uses a byte twice has room. */
static void prepare_if_giant(struct trace *trace, const struct options *options)
{
    const bool has_room =
        options->max_heap != course.max_heap && trace->peak_bytes < (double)options->max_heap;
    if (!course.giant_heap || trace->peak_bytes <= GIANT_PEAK || has_room)
        return;
    trace->is_giant = true;
    trace->weight = WEIGHT_NONE;
    while (course.giant_heap > course.max_heap && trace->giant_shift < 63 &&
           trace_total_bytes(trace, trace->giant_shift, GIANT_SIZE) > (double)course.giant_heap / 2)
        trace->giant_shift++;
    trace_scale_down(trace, trace->giant_shift, GIANT_SIZE);
    trace_find_peak(trace, course.alignment);
}

struct suite suite_load(const struct options *options, const char *build_root)
{
    struct suite suite = {.dir = options->trace_dir ? folder_path("", options->trace_dir)
                                                    : default_dir(options->program, build_root)};
    for (size_t i = 0; i < options->file_count; i++) {
        const char *name = options->files[i];
        add(&suite, !exists_in("", name) && exists_in(suite.dir, name) ? suite.dir : "", name);
    }
    if (!options->file_count)
        add_folder(&suite);
    for (size_t i = 0; i < suite.count; i++) {
        if (options->perturb)
            trace_perturb(&suite.traces[i], options->perturb_seed);
        trace_find_peak(&suite.traces[i], course.alignment);
        prepare_if_giant(&suite.traces[i], options);
    }
    return suite;
}

/* People who write a trace by hand often start it with 0, so zeros alone say nothing. */
bool suite_has_weights(const struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        if (suite->traces[i].weight > WEIGHT_BOTH ||
            suite->traces[i].weight != suite->traces[0].weight)
            return true;
    return false;
}

bool suite_has_file(const struct suite *suite, const char *path)
{
    struct stat file, trace;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return false;
    for (size_t i = 0; i < suite->count; i++)
        if (stat(suite->traces[i].path, &trace) == 0 && trace.st_dev == file.st_dev &&
            trace.st_ino == file.st_ino)
            return true;
    return false;
}

void suite_destroy(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        trace_destroy(&suite->traces[i]);
    free(suite->traces);
    free(suite->dir);
}
