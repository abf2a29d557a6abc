/* unpacking.c - What the readers of zip and tar files share: the limits, and safe writing. */
#include "tools/grade/lib/unpacking.h"

#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <utime.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "tools/grade/lib/code_page.h"
#include "tools/grade/lib/names.h"

bool stop_with(struct unpacking *job, const char *problem)
{
    if (!job->problem)
        job->problem = problem;
    return false;
}

bool has_room_for(struct unpacking *job, uint64_t size)
{
    const uint64_t most = job->limits.mib << 20;
    if (size <= most - job->bytes && ++job->files <= job->limits.files) {
        job->bytes += size;
        return true;
    }
    job->problem = format_text("is too large: the limit is %" PRIu64 " MiB and %" PRIu64
                               " files when unpacked",
                               job->limits.mib, job->limits.files);
    return false;
}

bool is_content_wanted(const char *name)
{
    return !name_matches(name,
                         "\\.([oa]|so|exe|rep|md|tex|html?|pdf|docx?|xlsx?|pptx?|png|jpe?g|gif|svg|"
                         "mp4)$|(^|/)\\.git/",
                         NULL);
}

/* The parts of the name that could lead out of the folder are left out. */
bool put_file(struct unpacking *job, const char *name, const void *data, size_t size, time_t time)
{
    char *parts = readable_name_copy(
             name, job->code_page ? job->code_page
                                  : code_page_of(&(struct texts){.items = &name, .count = 1})),
         *rest = NULL;
    char *path = new_array(strlen(job->folder) + strlen(parts) + 2, 1);
    char *end = stpcpy(path, job->folder);
    for (char *part = strtok_r(parts, "/\\", &rest); part; part = strtok_r(NULL, "/\\", &rest)) {
        mkdir(path, 0700);
        end += snprintf(end, strlen(part) + 2, "/%.250s", part[strspn(part, ".")] ? part : ".");
    }
    FILE *out = fopen(path, "wb");
    bool is_written = out && fwrite(data, 1, size, out) == size;
    is_written = out && fclose(out) == 0 && is_written;
    if (is_written)
        utime(path, &(struct utimbuf){time, time});
    else
        job->problem = format_text("cannot be unpacked: %s", strerror(errno));
    free(path);
    free(parts);
    return is_written;
}

FILE *open_filter(const char *path, const char *filter)
{
    const char *command = format_text("%s <%s 2>/dev/null", filter, shell_word(path));
    return or_die(popen(command, "r")); // NOLINT(cert-env33-c): the path is quoted
}

/* A shell ends with 127 when it cannot find the program. Then the archive is not at fault. */
bool close_filter(struct unpacking *job, FILE *output, const char *filter)
{
    const int status = pclose(output);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127)
        job->problem = format_text("cannot be unpacked: this machine does not have %.*s",
                                   (int)strcspn(filter, " "), filter);
    return status == 0;
}
