/* baseline.c - It is read before the run, since --save-json may write over it. */
#include "driver/input/baseline.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/text.h"
#include "driver/input/options.h"

static const char *folder_of(const char *path)
{
    return format_text("%.*s.", (int)(file_name(path) - path), path);
}

/* For files that need not be there yet. */
static bool is_same_path(const char *a, const char *b)
{
    return strcmp(file_name(a), file_name(b)) == 0 && is_same_file(folder_of(a), folder_of(b));
}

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
        die("%s: %s (--baseline needs a file that --save-json has written)", path, strerror(error));
    struct json *saved = json_parse(text);
    free(text);
    if (!*json_text(saved, "course") || !json_member(saved, "traces")->count)
        die("%s: this is not a run that --save-json has written", path);
    return saved;
}
