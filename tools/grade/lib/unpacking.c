/*
 * unpacking.c - A name in an archive can be any bytes, and can come twice. A file system takes
 * neither, so names are stored in this way:
 *
 *     %XX      a control character, a percent sign, or a high byte in a name that is not UTF-8
 *     NAME%#N  one more file or folder of that name
 *     NAME%!N  a member that cannot be unpacked. The file holds the reason
 */
#include "tools/grade/lib/unpacking.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <utime.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/source.h"

/* A longer name is cut, and what lies deeper is put in the deepest folder. */
#define MOST_NAME_BYTES 236
#define MOST_FOLDER_BYTES 500
#define MOST_DEPTH 16
#define SUFFIX_BYTES 24

bool stop_with(struct unpacking *job, const char *problem)
{
    if (!job->problem)
        job->problem = problem;
    return false;
}

bool is_archive_name(const char *name)
{
    return name_matches(name, "\\.(zip|tar|tgz|tbz2?|txz|gz|bz2|xz|rar|7z)$", NULL);
}

bool is_content_wanted(const char *name, uint64_t size)
{
    static const char unwanted[] = "\\.([oa]|so|exe|rep|md|tex|html?|pdf|docx?|xlsx?|pptx?|png|jpe?"
                                   "g|gif|svg|mp4)$|(^|/)\\.git/";
    const bool may_be_large =
        is_archive_name(name) || strcmp(file_name(name), GRADESCOPE_METADATA) == 0;
    return (size <= SOURCE_MIB << 20 || may_be_large) && !name_matches(name, unwanted, NULL);
}

/* ---- Names ---- */

/*
 * Windows may put a backslash between the parts of a path. But in Big5 and Shift JIS that byte is
 * also the second half of some characters.
 */
static size_t length_of_part(const char *name, bool is_text)
{
    size_t length = 0;
    while (name[length] && name[length] != '/' && name[length] != '\\') {
        const bool is_pair = !is_text && (unsigned char)name[length] > '~' && name[length + 1] &&
                             name[length + 1] != '/';
        length += is_pair ? 2 : 1;
    }
    return length;
}

/* Adds a slash and the part to a path. Returns its new end. */
static char *add_part(char *end, const char *part, size_t length)
{
    char *name = or_die(strndup(part, length));
    const bool is_text = is_utf8(name);
    const char *const limit = end + MOST_NAME_BYTES;
    end = stpcpy(end, "/");
    for (const char *at = name; *at; at++) {
        const unsigned char byte = (unsigned char)*at;
        const bool continues_character = is_text && (byte & 0xc0) == 0x80;
        if (end >= limit && !continues_character)
            break;
        const bool is_odd = byte < ' ' || byte == '%' || byte == '\\' || (!is_text && byte > '~');
        end += snprintf(end, sizeof "%XX", is_odd ? "%%%02X" : "%c", byte);
    }
    free(name);
    return end;
}

/* Makes the folders of a member, and returns its path, which has room for a suffix. Free it. */
static char *make_path(const struct unpacking *job, const char *name)
{
    const bool is_text = is_utf8(name);
    const size_t base = strlen(job->folder);
    char *path =
        new_array(base + MOST_FOLDER_BYTES + (size_t)2 * (MOST_NAME_BYTES + 2 * SUFFIX_BYTES), 1);
    char *end = stpcpy(path, job->folder);
    size_t length;
    for (size_t depth = 0; name[length = length_of_part(name, is_text)]; name += length + 1) {
        const bool may_lead_out = strspn(name, ".") >= length;
        if (may_lead_out || ++depth > MOST_DEPTH || (size_t)(end - path) > base + MOST_FOLDER_BYTES)
            continue;
        end = add_part(end, name, length);
        if (mkdir(path, 0700) != 0 && !is_folder(path)) { /* A file has that name. */
            end = stpcpy(end, "%#0");
            mkdir(path, 0700);
        }
    }
    add_part(end, name, length);
    return path;
}

struct unpacked read_unpacked(const char *path)
{
    char *name = format_text("%s", file_name(path)), *end = name;
    const char *at = name;
    while (*at && !starts_with(at, "%#") && !starts_with(at, "%!")) {
        if (*at == '%') {
            const char digits[] = {at[1], at[2], '\0'};
            *end++ = (char)strtoul(digits, NULL, 16);
            at += strlen("%XX");
        } else {
            *end++ = *at++;
        }
    }
    char *why = starts_with(at, "%!") ? read_file(path, NULL) : NULL;
    *end = '\0';
    const struct unpacked unpacked = {.name = name, .trouble = why ? format_text("%s", why) : NULL};
    free(why);
    return unpacked;
}

/* ---- Writing ---- */

/* Frees the path. A failure here is the machine's, and so ends the job. */
static bool write_member(struct unpacking *job, char *path, const void *data, size_t size,
                         time_t time)
{
    job->written++;
    FILE *out = fopen(path, "wbx");
    if (!out && (errno == EEXIST || errno == EISDIR)) {
        snprintf(path + strlen(path), SUFFIX_BYTES, "%%#%zu", job->written);
        out = fopen(path, "wbx");
    }
    bool is_written = out && fwrite(data, 1, size, out) == size;
    is_written = out && fclose(out) == 0 && is_written;
    if (is_written)
        utime(path, &(struct utimbuf){time, time});
    else
        stop_with(job, format_text("cannot be unpacked: %s", strerror(errno)));
    free(path);
    return is_written;
}

bool put_file(struct unpacking *job, const char *name, const void *data, size_t size, time_t time)
{
    return write_member(job, make_path(job, name), data, size, time);
}

bool put_trouble(struct unpacking *job, const char *name, const char *why)
{
    char *path = make_path(job, name);
    snprintf(path + strlen(path), SUFFIX_BYTES, "%%!%zu", job->written);
    return write_member(job, path, why, strlen(why), 0);
}

bool put_name(struct unpacking *job, const char *name, uint64_t size)
{
    return size > SOURCE_MIB << 20 ? put_trouble(job, name, TOO_LARGE_FOR_SOURCE)
                                   : put_file(job, name, "", 0, 0);
}

/* ---- Filters ---- */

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
