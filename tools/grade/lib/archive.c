/*
 * archive.c - Unpacks zip and tar files that anyone may have made. Only plain files come out, and
 * only inside the folder. It needs no unzip or tar: only gzip, or what else compressed a tar.
 */
#include <sys/wait.h>
#include <time.h>
#include <utime.h>

#include "driver/base/crc.h"
#include "tools/grade/lib/roster.h"

/* Reports and the like come out empty: only their names are of use. */
#define WANTED_NAME "\\.(c|h|txt|yml)$|" ARCHIVE_NAME

#define DAMAGED "is damaged, or is not a zip or tar file"

struct unpacking {
    FILE *in;
    const char *folder;
    struct archive_limits limits;
    uint64_t bytes, files;
    const char *problem;
};

static bool stop_with(struct unpacking *job, const char *problem)
{
    if (!job->problem)
        job->problem = problem;
    return false;
}

static bool has_room_for(struct unpacking *job, uint64_t size)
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

/* The parts of the name that could lead out of the folder are left out. */
static bool put_file(struct unpacking *job, const char *name, const void *data, size_t size,
                     time_t time)
{
    char *parts = readable_name(name), *rest = NULL;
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
    discard(path);
    discard(parts);
    return is_written;
}

static FILE *open_filter(const char *path, const char *filter)
{
    const char *command = format_text("%s <%s 2>/dev/null", filter, shell_word(path));
    return or_die(popen(command, "r")); // NOLINT(cert-env33-c): the path is quoted
}

/* A shell ends with 127 when it cannot find the program. Then the archive is not at fault. */
static bool close_filter(struct unpacking *job, FILE *output, const char *filter)
{
    const int status = pclose(output);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127)
        job->problem = format_text("cannot be unpacked: this machine does not have %.*s",
                                   (int)strcspn(filter, " "), filter);
    return status == 0;
}

/* ---- zip ---- */

static uint64_t little(const unsigned char *bytes, size_t count)
{
    return count ? bytes[0] | little(bytes + 1, count - 1) << 8 : 0;
}

static bool read_at(struct unpacking *job, uint64_t offset, void *buffer, size_t size)
{
    return (fseeko(job->in, (off_t)offset, SEEK_SET) == 0 &&
            fread(buffer, 1, size, job->in) == size) ||
           stop_with(job, DAMAGED);
}

static time_t dos_time(uint64_t stamp)
{
    const int clock = (int)(stamp & 0xffff), day = (int)(stamp >> 16);
    return mktime(&(struct tm){.tm_sec = clock % 32 * 2,
                               .tm_min = clock / 32 % 64,
                               .tm_hour = clock / 2048,
                               .tm_mday = day % 32,
                               .tm_mon = day / 32 % 16 - 1,
                               .tm_year = day / 512 + 80,
                               .tm_isdst = -1});
}

/* gzip undoes the compression, once the data has the header and the trailer of a gzip file. */
static bool inflate(struct unpacking *job, const unsigned char *entry, const void *packed,
                    size_t packed_size, void *data, size_t size)
{
    const char *path = format_text("%s.gz", job->folder);
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    fwrite("\x1f\x8b\x08\0\0\0\0\0\0", 1, 10, file);
    fwrite(packed, 1, packed_size, file);
    fwrite(entry + 16, 1, 4, file);
    for (size_t i = 0; i < 4; i++)
        fputc((int)(size >> 8 * i & 0xff), file);
    fclose(file);
    file = open_filter(path, "gzip -dc");
    const bool is_whole = fread(data, 1, size + 1, file) == size;
    return close_filter(job, file, "gzip") && is_whole;
}

/* `entry` is the member's header in the directory. `figures` are its two sizes and its offset. */
static bool put_zip_member(struct unpacking *job, const unsigned char *entry, const char *name,
                           const uint64_t figures[3])
{
    const size_t size = (size_t)figures[0], packed_size = (size_t)figures[1];
    const uint64_t method = little(entry + 10, 2);
    const time_t time = dos_time(little(entry + 12, 4));
    unsigned char header[30] = {0};
    if (!name_matches(name, WANTED_NAME, NULL))
        return put_file(job, name, "", 0, time);
    if (entry[8] & 1 || (method != 0 && method != 8))
        return stop_with(job, "has a password, or an unusual kind of compression");
    if (figures[1] > 2 * figures[0] + 1024 || !read_at(job, figures[2], header, sizeof header))
        return stop_with(job, DAMAGED);
    unsigned char *packed = new_array(packed_size + 1, 1),
                  *data = method ? new_array(size + 1, 1) : packed;
    const uint64_t start =
        figures[2] + sizeof header + little(header + 26, 2) + little(header + 28, 2);
    const bool is_sound =
        read_at(job, start, packed, packed_size) &&
        (method ? inflate(job, entry, packed, packed_size, data, size) : size == packed_size) &&
        crc32_of(data, size) == little(entry + 16, 4);
    const bool is_written =
        is_sound ? put_file(job, name, data, size, time) : stop_with(job, DAMAGED);
    discard(method ? data : NULL);
    discard(packed);
    return is_written;
}

/* Unpacks the member whose header is at `*offset` in the directory, and moves on to the next. */
static bool take_zip_member(struct unpacking *job, uint64_t *offset)
{
    static char name[1 << 16];
    static unsigned char extra[(1 << 16) + 32];
    unsigned char entry[46];
    if (!read_at(job, *offset, entry, sizeof entry) || memcmp(entry, "PK\1\2", 4) != 0)
        return stop_with(job, DAMAGED);
    const size_t name_size = (size_t)little(entry + 28, 2),
                 extra_size = (size_t)little(entry + 30, 2);
    if (!read_at(job, *offset + sizeof entry, name, name_size) ||
        !read_at(job, *offset + sizeof entry + name_size, extra, extra_size))
        return false;
    name[name_size] = '\0';
    *offset += sizeof entry + name_size + extra_size + little(entry + 32, 2);

    /* In the 64-bit form, extra field number 1 has each figure that the header has as all ones. */
    uint64_t figures[] = {little(entry + 24, 4), little(entry + 20, 4), little(entry + 42, 4)};
    for (size_t at = 0; at + 4 <= extra_size; at += 4 + (size_t)little(extra + at + 2, 2))
        for (size_t i = 0, used = 0; little(extra + at, 2) == 1 && i < COUNT_OF(figures); i++)
            if (figures[i] == UINT32_MAX)
                figures[i] = little(extra + at + 4 + 8 * used++, 8);
    if (!has_room_for(job, figures[0]))
        return false;
    const bool is_link = S_ISLNK((mode_t)little(entry + 40, 2));
    return is_link || name_matches(name, "(^|/|\\\\)\\.*$", NULL) ||
           put_zip_member(job, entry, name, figures);
}

static void unpack_zip(struct unpacking *job)
{
    static unsigned char tail[(1 << 16) + 64];
    unsigned char wide[56];
    fseeko(job->in, 0, SEEK_END);
    const uint64_t file_size = (uint64_t)ftello(job->in);
    const size_t size = file_size < sizeof tail ? (size_t)file_size : sizeof tail;
    size_t end = size < 22 || !read_at(job, file_size - size, tail, size) ? 0 : size - 21;
    while (end && memcmp(tail + end - 1, "PK\5\6", 4) != 0)
        end--;
    if (!end--) {
        stop_with(job, DAMAGED);
        return;
    }
    uint64_t count = little(tail + end + 10, 2), offset = little(tail + end + 16, 4);
    if (end >= 20 && memcmp(tail + end - 20, "PK\6\7", 4) == 0 &&
        read_at(job, little(tail + end - 12, 8), wide, sizeof wide)) {
        count = little(wide + 32, 8);
        offset = little(wide + 48, 8);
    }
    while (count-- && !job->problem)
        take_zip_member(job, &offset);
}

/* ---- tar ---- */

#define TAR_BLOCK 512

/* A long name comes in a member of its own, before the file. Returns false at the end. */
static bool take_tar_member(struct unpacking *job, char **long_name)
{
    char header[TAR_BLOCK + 1] = "";
    if (fread(header, 1, TAR_BLOCK, job->in) != TAR_BLOCK)
        return stop_with(job, DAMAGED);
    if (!*header)
        return false;
    uint64_t sum = 0;
    for (size_t i = 0; i < TAR_BLOCK; i++)
        sum += i - 148 < 8 ? ' ' : (unsigned char)header[i];
    if (sum != strtoull(header + 148, NULL, 8))
        return stop_with(job, DAMAGED);
    const uint64_t size = header[124] & 0x80 ? UINT64_MAX : strtoull(header + 124, NULL, 8);
    if (!has_room_for(job, size))
        return false;

    const size_t padded = ((size_t)size + TAR_BLOCK - 1) / TAR_BLOCK * TAR_BLOCK;
    char *data = new_array(padded + 1, 1), *name = *long_name;
    const char type = header[156], *path = NULL;
    *long_name = NULL;
    if (!name)
        name = format_text("%.155s/%.100s", strcmp(header + 257, "ustar") == 0 ? header + 345 : "",
                           header);
    if (fread(data, 1, padded, job->in) != padded)
        stop_with(job, DAMAGED);
    else if (type == 'L')
        *long_name = format_text("%s", data);
    else if (type == 'x' && (path = strstr(data, " path=")))
        *long_name = format_text("%.*s", (int)strcspn(path + 6, "\n"), path + 6);
    else if (type == '0' || !type)
        put_file(job, name, data, name_matches(name, WANTED_NAME, NULL) ? (size_t)size : 0,
                 (time_t)strtoull(header + 136, NULL, 8));
    discard(name);
    discard(data);
    return !job->problem;
}

static void unpack_tar(struct unpacking *job, const char *path, const char *filter)
{
    char *long_name = NULL;
    job->in = open_filter(path, filter);
    while (take_tar_member(job, &long_name))
        continue;
    close_filter(job, job->in, filter);
}

/* The first bytes say what it is. Its name may be wrong. */
const char *archive_unpack(const char *path, const char *folder, struct archive_limits limits)
{
    FILE *file = fopen(path, "rb");
    struct unpacking job = {.in = file, .folder = folder, .limits = limits};
    char start[5] = "";
    if (!file)
        return format_text("cannot be read: %s", strerror(errno));
    mkdir(folder, 0700);
    if (fread(start, 1, 4, file) != 4)
        stop_with(&job, DAMAGED);
    else if (memcmp(start, "PK\3\4", 4) == 0 || memcmp(start, "PK\5\6", 4) == 0)
        unpack_zip(&job);
    else if (strcmp(start, "Rar!") == 0 || memcmp(start, "7z\xbc", 3) == 0)
        stop_with(&job, "is a rar or 7z file, which cannot be opened here");
    else
        unpack_tar(&job, path,
                   memcmp(start, "\x1f\x8b", 2) == 0 ? "gzip -dc"
                   : memcmp(start, "BZh", 3) == 0    ? "bzip2 -dc"
                   : strcmp(start + 1, "7zX") == 0   ? "xz -dc"
                                                     : "cat");
    fclose(file);
    return job.problem;
}
