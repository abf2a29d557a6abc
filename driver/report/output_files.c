/* output_files.c - Writes the files of --save-json and --map. */
#include "driver/report/output_files.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/input/baseline.h"
#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/input/trace_file.h"
#include "driver/report/findings.h"
#include "driver/report/json_report.h"
#include "driver/report/map_page.h"
#include "driver/score/score.h"

static bool is_map(const char *path)
{
    char *page = read_file(path, NULL);
    const bool is_one =
        page && starts_with(page, "<!DOCTYPE html>") && strstr(page, "<title>Heap map</title>");
    free(page);
    return is_one;
}

static const struct file_kind map_kind = {.name = "heap map", .is_one = is_map};

static bool is_plain_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static void require_file(const char *path, const struct file_kind *kind, const struct suite *suite)
{
    if (!path)
        return;
    for (size_t i = 0; i < suite->count; i++)
        if (is_same_file(path, suite->traces[i].real_path) && is_plain_file(path))
            die("%s: will not write over a trace that is being read: choose another name",
                printable(path));
    outfile_require(path, kind);
}

static void require_apart(const char *a, const char *b)
{
    if (a && b && is_same_path(a, b) && (is_plain_file(a) || access(a, F_OK) != 0))
        die("%s: two outputs cannot share one file: choose another name", printable(a));
}

void require_output_files(const struct options *options, const struct suite *suite)
{
    require_file(options->json_path, &saved_run_kind, suite);
    require_file(options->map_path, &map_kind, suite);
    require_file(options->shrink_path, &trace_kind, suite);
    require_apart(options->json_path, options->map_path);
    require_apart(options->json_path, options->shrink_path);
    require_apart(options->map_path, options->shrink_path);
}

static void save(const char *path, const struct file_kind *kind,
                 void (*writer)(FILE *, const struct findings *), const struct findings *findings)
{
    struct outfile file = {.path = path, .kind = kind};
    if (!path || !outfile_open(&file))
        return;
    writer(file.stream, findings);
    outfile_commit(&file);
}

/* The next run is to be compared with the last one that worked. */
static bool would_lose_baseline(const struct options *options, const struct findings *findings)
{
    return options->json_path && options->baseline_path &&
           is_same_file(options->json_path, options->baseline_path) &&
           verdict_is_failure(&findings->verdict, options);
}

void save_output_files(const struct options *options, const struct findings *findings)
{
    if (would_lose_baseline(options, findings))
        fprintf(stderr, "Note: this run has failed, so %s stays as it was.\n",
                printable(options->json_path));
    else
        save(options->json_path, &saved_run_kind, write_json, findings);
    save(options->map_path, &map_kind, write_map, findings);
}
