/* output_files.c - Writes the files of --save-json and --map. */
#include "driver/report/output_files.h"

#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/outfile.h"
#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/report/findings.h"
#include "driver/report/json_report.h"
#include "driver/report/map_page.h"

static void require_file(const char *path, const struct suite *suite)
{
    if (!path)
        return;
    struct stat status;
    const bool is_plain_file = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    for (size_t i = 0; is_plain_file && i < suite->count; i++)
        if (is_same_file(path, suite->traces[i].path))
            die("%s: will not write over a trace that is being read: choose another name", path);
    outfile_require(path);
}

void require_output_files(const struct options *options, const struct suite *suite)
{
    require_file(options->json_path, suite);
    require_file(options->map_path, suite);
    require_file(options->shrink_path, suite);
}

static void save(const char *path, void (*writer)(FILE *, const struct findings *),
                 const struct findings *findings)
{
    struct outfile file = {.path = path};
    if (!path || !outfile_open(&file))
        return;
    writer(file.stream, findings);
    outfile_commit(&file);
}

void save_output_files(const struct options *options, const struct findings *findings)
{
    save(options->json_path, write_json, findings);
    save(options->map_path, write_map, findings);
}
