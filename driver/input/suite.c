/* suite.c - Finds and reads the traces of one run. */
#include "driver/input/suite.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/reader.h"
#include "driver/input/stress.h"
#include "driver/input/trace.h"

/*
 * A trace is giant if its peak is over the first. In such a trace, sizes over the second are scaled
 * down.
 */
#define GIANT_PEAK ((double)(1 << 30))
#define GIANT_SIZE ((size_t)256 << 10)

static bool exists_in(const char *dir, const char *name)
{
    return access(format_text("%s%s", dir, name), F_OK) == 0;
}

/*
 * Joins two paths, and ends the result with a slash. It also expands a ~, which may come from
 * config.h.
 */
static char *folder_path(const char *parent, const char *dir)
{
    const char *home = getenv("HOME");
    if (strncmp(dir, "~/", 2) == 0 && home)
        return folder_path(home, dir + 1);
    const size_t length = strlen(dir);
    return format_text("%s%s%s", parent, *parent && strncmp(dir, "./", 2) == 0 ? dir + 2 : dir,
                       length && dir[length - 1] == '/' ? "" : "/");
}

/* Looks for a folder beside the program, then where it was built, then in the working directory. */
static char *find_dir(const char *name, const char *program, const char *build_root)
{
    const bool is_relative = *name != '/' && *name != '~';
    const char *slash = strrchr(program, '/');
    char *beside = format_text("%.*s", slash ? (int)(slash - program + 1) : 0, program);
    char *built = format_text("%s/", build_root);
    if (is_relative && slash && exists_in(beside, name))
        return folder_path(beside, name);
    return folder_path(is_relative && exists_in(built, name) ? built : "", name);
}

/*
 * Many courses name a folder on their own server, and their students have the traces in ./traces.
 * So do the students of our handout, whatever folder it was made from.
 */
static char *default_dir(const char *program, struct origin origin)
{
    char *dir = find_dir(course.trace_dir, program, origin.root);
    const bool may_be_elsewhere = *course.trace_dir == '/' || origin.is_handout;
    return may_be_elsewhere && !exists_in("", dir) ? find_dir("./traces/", program, origin.root)
                                                   : dir;
}

static void add(struct suite *suite, const char *dir, const char *name)
{
    APPEND(suite->traces, suite->count,
           load_trace(format_text("%s%s", dir, name), &suite->warnings));
}

/* ---- The course's list ---- */

static bool is_among(const char *const *names, const char *name)
{
    while (names && *names && strcmp(*names, name) != 0)
        names++;
    return names && *names;
}

struct presence {
    size_t there, missing;
};

/* Of the names that are not among `except`. */
static struct presence presence_of(const char *dir, const char *const *names,
                                   const char *const *except)
{
    struct presence presence = {0};
    for (; names && *names; names++) {
        if (is_among(except, *names))
            continue;
        if (exists_in(dir, *names))
            presence.there++;
        else
            presence.missing++;
    }
    return presence;
}

static bool is_complete(const char *dir, const char *const *names)
{
    return names && !presence_of(dir, names, NULL).missing;
}

/* The name of the trace's stand-in, if the folder has stand-ins and none of their originals. */
static const char *stand_in_for(const char *dir, const char *name)
{
    const char *stand_in = NULL;
    for (const char *const *pair = course.stand_in_pairs; *pair; pair += 2) {
        if (is_among(course.traces, pair[0]) &&
            (exists_in(dir, pair[0]) || !exists_in(dir, pair[1])))
            return NULL;
        stand_in = strcmp(pair[0], name) == 0 ? pair[1] : stand_in;
    }
    return stand_in && !exists_in(dir, name) && exists_in(dir, stand_in) ? stand_in : NULL;
}

static void add_list(struct suite *suite, const char *const *names)
{
    for (; *names; names++) {
        const char *stand_in = stand_in_for(suite->dir, *names);
        suite->has_stand_ins |= stand_in != NULL;
        if (stand_in || exists_in(suite->dir, *names))
            add(suite, suite->dir, stand_in ? stand_in : *names);
        else
            texts_add(&suite->missing, *names);
    }
}

/*
 * The list of traces that the folder holds, or NULL. Some names are on both the course's list and
 * ours, so they are not counted.
 */
static const char *const *list_in(const char *dir)
{
    if (is_complete(dir, course.traces))
        return course.traces;
    if (is_complete(dir, course.alias_traces))
        return course.alias_traces;
    const bool has_bundle = is_complete(dir, course.bundled_traces);
    struct presence own =
        presence_of(dir, course.traces, has_bundle ? course.bundled_traces : NULL);
    for (const char *const *name = course.traces; !has_bundle && *name; name++)
        own.there += stand_in_for(dir, *name) ? 2 : 0; /* It is not missing, and counts as there. */
    if (own.there > own.missing || (own.there && *course.source && !has_bundle))
        return course.traces;
    return has_bundle ? course.bundled_traces : NULL;
}

/* ---- Any other folder ---- */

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
    struct texts names = {0};
    if (!list_folder(suite->dir, &names))
        die("%s: %s", suite->dir, strerror(errno));
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        if (*name != '.' && matches(format_text("%s%s", suite->dir, name)))
            add(suite, suite->dir, name);
    }
}

static void add_folder(struct suite *suite, bool is_named)
{
    if (!exists_in("", suite->dir))
        die("%s: %s (the name comes from %s)", suite->dir, strerror(errno),
            is_named ? "-t" : "TRACEDIR in config.h");
    const char *const *list = list_in(suite->dir);
    suite->has_stand_ins = list && list == course.bundled_traces;
    if (list) {
        add_list(suite, list);
        return;
    }
    suite->is_unlisted = true;
    add_matching(suite, is_rep_file);
    if (!suite->count)
        add_matching(suite, is_other_trace);
    if (!suite->count)
        die("%s: the folder has no .rep files, and no other traces", suite->dir);
}

/* A giant trace is scaled down until it fits the sparse heap even if no byte is ever used twice. */
static void prepare_if_giant(struct trace *trace, const struct options *options)
{
    const bool has_room =
        options->max_heap != course.max_heap && trace->peak_bytes < (double)options->max_heap;
    if (!course.giant_heap || trace->peak_bytes <= GIANT_PEAK || has_room || options->stress)
        return;
    trace->is_giant = true;
    trace->weight = WEIGHT_NONE;
    while (course.giant_heap > course.max_heap && trace->giant_shift < 63 &&
           trace_total_bytes(trace, trace->giant_shift, GIANT_SIZE) > (double)course.giant_heap / 2)
        trace->giant_shift++;
    trace_scale_down(trace, trace->giant_shift, GIANT_SIZE);
    trace_find_peak(trace, course.alignment);
}

struct suite suite_load(const struct options *options, struct origin origin)
{
    struct suite suite = {.dir = options->trace_dir ? folder_path("", options->trace_dir)
                                                    : default_dir(options->program, origin)};
    for (size_t i = 0; i < options->files.count; i++) {
        const char *name = options->files.items[i];
        add(&suite, !exists_in("", name) && exists_in(suite.dir, name) ? suite.dir : "", name);
    }
    if (options->stress && !options->files.count)
        suite.traces = stress_traces(options->max_heap, origin.has_realloc, &suite.count);
    else if (!options->files.count)
        add_folder(&suite, options->trace_dir);
    if (origin.is_handout)
        suite.has_stand_ins = suite.is_unlisted = false;
    for (size_t i = 0; i < suite.count; i++) {
        struct trace *trace = &suite.traces[i];
        if (options->perturb)
            trace_perturb(trace, options->perturb_seed);
        trace_find_peak(trace, course.alignment);
        prepare_if_giant(trace, options);
    }
    return suite;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        trace_free(&suite->traces[i]);
    free(suite->traces);
}

/* People who write a trace by hand often start it with 0, so zeros alone say nothing. */
bool suite_has_weights(const struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++) {
        const struct trace *trace = &suite->traces[i];
        if (trace->weight > WEIGHT_BOTH || trace->weight != suite->traces->weight)
            return true;
    }
    return false;
}
