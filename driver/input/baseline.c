/* baseline.c - It is read before the run, since --save-json may write over it. */
#include "driver/input/baseline.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/input/options.h"

static bool is_saved_run(const struct json *saved)
{
    return *json_text(saved, "course") && json_member(saved, "traces")->count;
}

static bool has_saved_run(const char *path)
{
    struct json *saved = json_read(path);
    const bool is_one = is_saved_run(saved);
    json_free(saved);
    return is_one;
}

const struct file_kind saved_run_kind = {.name = "run that --save-json has written",
                                         .is_one = has_saved_run};

struct json *baseline_read(const struct options *options)
{
    const char *path = options->baseline_path;
    if (!path)
        return NULL;
    char *text = read_file(path, NULL);
    const int error = errno;
    if (!text && error == ENOENT && options->json_path && is_same_path(path, options->json_path))
        return NULL;
    if (!text)
        die("%s: %s (--baseline needs a file that --save-json has written)", printable(path),
            strerror(error));
    struct json *saved = json_parse(text);
    free(text);
    if (!is_saved_run(saved))
        die("%s: this is not a %s", printable(path), saved_run_kind.name);
    return saved;
}
