/*
 * zip_reader.c - Unpacks what a zip file's directory lists. The limits are checked from that list
 * first, so an archive that is too large costs no time and no disk.
 */
#include "tools/grade/lib/zip_reader.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_directory.h"
#include "tools/grade/lib/zip_format.h"

#define BAD_MEMBER "is damaged"

/* One run of gzip serves this many members. Each damaged one costs a run, so those are limited too.
 */
#define BATCH_MEMBERS 200
#define MOST_DAMAGED 100

/* A zip file has times as MS-DOS had them. */
static time_t time_of(const struct zip_description *description)
{
    const int clock = (int)ZIP_GET(description->time), day = (int)ZIP_GET(description->date);
    return mktime(&(struct tm){.tm_sec = clock % 32 * 2,
                               .tm_min = clock / 32 % 64,
                               .tm_hour = clock / 2048,
                               .tm_mday = day % 32,
                               .tm_mon = day / 32 % 16 - 1,
                               .tm_year = day / 512 + 80,
                               .tm_isdst = -1});
}

/* ---- Content ---- */

/* Returns the member's bytes as they are in the archive, which the caller frees, or NULL. */
static unsigned char *read_stored(FILE *in, const struct zip_member *member)
{
    struct zip_local_header local;
    if (member->compressed_size > 2 * member->size + 1024 ||
        !read_at(in, member->offset, &local, sizeof local))
        return NULL;
    const uint64_t start = member->offset + sizeof local + ZIP_GET(local.description.name_length) +
                           ZIP_GET(local.description.extra_length);
    unsigned char *data = new_array((size_t)member->compressed_size + 1, 1);
    if (read_at(in, start, data, (size_t)member->compressed_size))
        return data;
    free(data);
    return NULL;
}

/* Returns whether these are the member's bytes. */
static bool put_if_sound(struct unpacking *job, const struct zip_member *member, const void *data,
                         size_t size)
{
    const struct zip_description *description = &member->header.description;
    if (!data || size != member->size || zip_crc(data, size) != ZIP_GET(description->crc))
        return false;
    put_file(job, member->name, data, size, time_of(description));
    return true;
}

/* gzip undoes the compression, once the data has the header and the trailer of a gzip file. */
static void write_as_gzip(FILE *in, const struct zip_member *member, FILE *out)
{
    static const unsigned char header[10] = {0x1f, 0x8b, ZIP_DEFLATED};
    struct {
        unsigned char crc[4], size[4];
    } trailer;
    ZIP_SET(trailer.crc, ZIP_GET(member->header.description.crc));
    ZIP_SET(trailer.size, member->size);
    unsigned char *compressed = read_stored(in, member);
    fwrite(header, 1, sizeof header, out);
    if (compressed)
        fwrite(compressed, 1, (size_t)member->compressed_size, out);
    fwrite(&trailer, 1, sizeof trailer, out);
    free(compressed);
}

/* Returns how many of the members come out sound, up to the first that does not. */
static size_t inflate_batch(struct unpacking *job, const struct zip_member *members, size_t count)
{
    const char *path = format_text("%s.gz", job->folder);
    FILE *file = fopen(path, "wb");
    for (size_t i = 0; file && i < count; i++)
        write_as_gzip(job->in, &members[i], file);
    const bool is_written = file && !ferror(file);
    if (!file || fclose(file) != 0 || !is_written) {
        stop_with(job, "cannot be unpacked: the temporary folder cannot be written");
        return 0;
    }

    file = open_filter(path, "gzip -dc");
    size_t done = 0;
    for (bool is_sound = true; is_sound && done < count && !job->problem; done += is_sound) {
        const size_t size = (size_t)members[done].size;
        unsigned char *data = new_array(size, 1);
        is_sound = put_if_sound(job, &members[done], data, fread(data, 1, size, file));
        free(data);
    }
    close_filter(job, file, "gzip");
    unlink(path);
    return done;
}

/* A damaged member can spoil the next one in its batch. So only the first of a batch is blamed. */
static void inflate_all(struct unpacking *job, const struct zip_directory *deflated)
{
    for (size_t at = 0, damaged = 0; at < deflated->count && !job->problem;) {
        const struct zip_member *next = &deflated->members[at];
        const size_t done = inflate_batch(job, next, smaller(deflated->count - at, BATCH_MEMBERS));
        if (!done && ++damaged > MOST_DAMAGED)
            stop_with(job, DAMAGED);
        else if (!done)
            put_trouble(job, next->name, BAD_MEMBER);
        at += larger(done, 1);
    }
}

/* Unpacks the member, or else adds it to those that need gzip. */
static void take_member(struct unpacking *job, const struct zip_member *member,
                        struct zip_directory *deflated)
{
    const struct zip_description *description = &member->header.description;
    const uint64_t method = ZIP_GET(description->method);
    if (S_ISLNK((mode_t)ZIP_GET(member->header.unix_mode))) {
        put_trouble(job, member->name, IS_A_LINK);
    } else if (!member->size || !is_content_wanted(member->name, member->size)) {
        put_name(job, member->name, member->size);
    } else if (ZIP_GET(description->flags) & ZIP_ENCRYPTED ||
               (method != ZIP_STORED && method != ZIP_DEFLATED)) {
        put_trouble(job, member->name, "has a password, or an unusual kind of compression");
    } else if (method == ZIP_DEFLATED) {
        APPEND(deflated->members, deflated->count, *member);
    } else {
        unsigned char *data = read_stored(job->in, member);
        if (!put_if_sound(job, member, data, (size_t)member->compressed_size))
            put_trouble(job, member->name, BAD_MEMBER);
        free(data);
    }
}

/* ---- The students of an export ---- */

static int by_name(const void *a, const void *b)
{
    const struct zip_member *left = a, *right = b;
    const int order = strcmp(left->name, right->name);
    return order ? order : COMPARE(left->offset, right->offset);
}

/* The length of the folder that holds the whole export, with its slash, or 0. */
static size_t length_of_wrapper(const struct zip_directory *directory)
{
    const char *first = NULL;
    size_t length = 0;
    for (size_t i = 0; i < directory->count; i++) {
        const char *name = directory->members[i].name;
        if (*name == '.' || starts_with(name, "__MACOSX/"))
            continue;
        if (!first)
            length = strcspn(first = name, "/") + 1;
        if (!first[length - 1] || strncmp(name, first, length) != 0)
            return 0;
    }
    return length;
}

/* Takes the members, from `first` on, that are one file or folder at the top. Returns their count.
 */
static size_t take_student(struct unpacking *job, const struct zip_member *first, size_t most,
                           size_t wrapper, struct zip_directory *deflated)
{
    wrapper = smaller(wrapper, strlen(first->name));
    const size_t length = wrapper + strcspn(first->name + wrapper, "/");
    struct allowance allowance = STUDENT_ALLOWANCE;
    bool fits = true;
    size_t count = 0;
    for (; count < most && strncmp(first[count].name, first->name, length + 1) == 0; count++) {
        const struct zip_member *member = &first[count];
        fits &= allow_file(&allowance,
                           is_content_wanted(member->name, member->size) ? member->size : 0);
    }
    if (!fits)
        put_trouble(job, format_text("%.*s", (int)length + 1, first->name),
                    too_large_for(&allowance));
    else if (!allow_file(job->allowance, allowance.bytes))
        stop_with(job, too_large_for(job->allowance));
    for (size_t i = 0; fits && i < count && !job->problem; i++)
        take_member(job, &first[i], deflated);
    return count;
}

void unpack_zip(struct unpacking *job)
{
    struct zip_directory directory = zip_directory_read(job), deflated = {0};
    if (directory.count)
        qsort(directory.members, directory.count, sizeof *directory.members, by_name);
    const size_t wrapper = length_of_wrapper(&directory);
    for (size_t at = 0; at < directory.count && !job->problem;) {
        if (job->has_students)
            at +=
                take_student(job, &directory.members[at], directory.count - at, wrapper, &deflated);
        else
            take_member(job, &directory.members[at++], &deflated);
    }
    inflate_all(job, &deflated);
    free(deflated.members);
    zip_directory_free(&directory);
}
