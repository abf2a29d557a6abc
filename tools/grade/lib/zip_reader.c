/*
 * zip_reader.c - Finds the central directory at the end of a zip file, and unpacks what it lists.
 */
#include "tools/grade/lib/zip_reader.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/code_page.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_format.h"

#define NAMES_FOR_CODE_PAGE 200
#define MAX_FIELD_LENGTH 0xffff

/* A member, with its figures from the 64-bit extra field where it has one. */
struct member {
    struct zip_central_header header;
    const char *name;
    uint64_t size, compressed_size, offset;
};

static bool read_at(struct unpacking *job, uint64_t offset, void *buffer, size_t size)
{
    return (fseeko(job->in, (off_t)offset, SEEK_SET) == 0 &&
            fread(buffer, 1, size, job->in) == size) ||
           stop_with(job, DAMAGED);
}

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

/* gzip undoes the compression, once the data has the header and the trailer of a gzip file. */
static bool inflate(struct unpacking *job, const struct member *member, const void *compressed,
                    void *data)
{
    static const unsigned char gzip_header[10] = {0x1f, 0x8b, ZIP_DEFLATED};
    struct {
        unsigned char crc[4], size[4];
    } trailer;
    ZIP_SET(trailer.crc, ZIP_GET(member->header.description.crc));
    ZIP_SET(trailer.size, member->size);

    const char *path = format_text("%s.gz", job->folder);
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    fwrite(gzip_header, 1, sizeof gzip_header, file);
    fwrite(compressed, 1, (size_t)member->compressed_size, file);
    fwrite(&trailer, 1, sizeof trailer, file);
    fclose(file);
    file = open_filter(path, "gzip -dc");
    const bool is_whole = fread(data, 1, (size_t)member->size + 1, file) == member->size;
    return close_filter(job, file, "gzip") && is_whole;
}

/* Returns the member's bytes, which the caller frees, or NULL if they are damaged. */
static unsigned char *read_content(struct unpacking *job, const struct member *member)
{
    const struct zip_description *description = &member->header.description;
    struct zip_local_header local;
    if (member->compressed_size > 2 * member->size + 1024 ||
        !read_at(job, member->offset, &local, sizeof local))
        return NULL;
    const uint64_t start = member->offset + sizeof local + ZIP_GET(local.description.name_length) +
                           ZIP_GET(local.description.extra_length);

    unsigned char *data = new_array((size_t)member->size + 1, 1);
    bool is_sound;
    if (ZIP_GET(description->method) == ZIP_STORED) {
        is_sound = member->size == member->compressed_size &&
                   read_at(job, start, data, (size_t)member->size);
    } else {
        unsigned char *compressed = new_array((size_t)member->compressed_size, 1);
        is_sound = read_at(job, start, compressed, (size_t)member->compressed_size) &&
                   inflate(job, member, compressed, data);
        free(compressed);
    }
    if (is_sound && zip_crc(data, (size_t)member->size) == ZIP_GET(description->crc))
        return data;
    free(data);
    return NULL;
}

static bool put_member(struct unpacking *job, const struct member *member)
{
    const struct zip_description *description = &member->header.description;
    const uint64_t method = ZIP_GET(description->method);
    if (!is_content_wanted(member->name))
        return put_file(job, member->name, "", 0, time_of(description));
    if (ZIP_GET(description->flags) & ZIP_ENCRYPTED ||
        (method != ZIP_STORED && method != ZIP_DEFLATED))
        return stop_with(job, "has a password, or an unusual kind of compression");
    unsigned char *data = read_content(job, member);
    if (!data)
        return stop_with(job, DAMAGED);
    const bool is_written =
        put_file(job, member->name, data, (size_t)member->size, time_of(description));
    free(data);
    return is_written;
}

static void apply_zip64_field(struct member *member, const unsigned char *field, size_t length)
{
    uint64_t *const figures[] = {&member->size, &member->compressed_size, &member->offset};
    for (size_t i = 0, used = 0; i < COUNT_OF(figures); i++) {
        if (*figures[i] == UINT32_MAX && used + sizeof(uint64_t) <= length) {
            *figures[i] = zip_get(field + used, sizeof(uint64_t));
            used += sizeof(uint64_t);
        }
    }
}

static void apply_extra_fields(struct member *member, const unsigned char *extra, size_t length)
{
    struct zip_extra_header header;
    for (size_t at = 0; at + sizeof header <= length; at += (size_t)ZIP_GET(header.length)) {
        memcpy(&header, extra + at, sizeof header);
        at += sizeof header;
        if (ZIP_GET(header.id) == ZIP64_EXTRA_ID)
            apply_zip64_field(member, extra + at, length - at);
    }
}

/*
 * Reads the header at `*offset` in the directory, and moves on to the next. The member's name lasts
 * until the next call.
 */
static bool read_member(struct unpacking *job, uint64_t *offset, struct member *member)
{
    static char name[MAX_FIELD_LENGTH + 1];
    static unsigned char extra[MAX_FIELD_LENGTH];
    *member = (struct member){.name = name};
    const struct zip_central_header *header = &member->header;
    if (!read_at(job, *offset, &member->header, sizeof *header) ||
        ZIP_GET(header->signature) != ZIP_CENTRAL_HEADER)
        return stop_with(job, DAMAGED);
    const size_t name_length = (size_t)ZIP_GET(header->description.name_length),
                 extra_length = (size_t)ZIP_GET(header->description.extra_length);
    if (!read_at(job, *offset + sizeof *header, name, name_length) ||
        !read_at(job, *offset + sizeof *header + name_length, extra, extra_length))
        return false;
    name[name_length] = '\0';
    *offset += sizeof *header + name_length + extra_length + ZIP_GET(header->comment_length);

    member->size = ZIP_GET(header->description.size);
    member->compressed_size = ZIP_GET(header->description.compressed_size);
    member->offset = ZIP_GET(header->local_header_offset);
    apply_extra_fields(member, extra, extra_length);
    return true;
}

static const char *find_code_page(struct unpacking *job, uint64_t offset, uint64_t count)
{
    struct texts names = {0};
    struct member member;
    for (; count > 0 && names.count < NAMES_FOR_CODE_PAGE && read_member(job, &offset, &member);
         count--)
        texts_add(&names, is_utf8(member.name) ? NULL : format_text("%s", member.name));
    return code_page_of(&names);
}

static bool take_member(struct unpacking *job, uint64_t *offset)
{
    struct member member;
    if (!read_member(job, offset, &member) || !has_room_for(job, member.size))
        return false;
    const bool is_link = S_ISLNK((mode_t)ZIP_GET(member.header.unix_mode));
    const bool is_folder_name = name_matches(member.name, "(^|/|\\\\)\\.*$", NULL);
    return is_link || is_folder_name || put_member(job, &member);
}

/*
 * Searches from the end of the file, since a comment may follow the record. Gives its offset too.
 */
static bool find_end_record(struct unpacking *job, struct zip_end_record *end, uint64_t *offset)
{
    static unsigned char tail[sizeof *end + MAX_FIELD_LENGTH];
    fseeko(job->in, 0, SEEK_END);
    const uint64_t file_size = (uint64_t)ftello(job->in);
    const size_t size = file_size < sizeof tail ? (size_t)file_size : sizeof tail;
    if (size < sizeof *end || !read_at(job, file_size - size, tail, size))
        return false;
    for (size_t at = size - sizeof *end + 1; at-- > 0;) {
        memcpy(end, tail + at, sizeof *end);
        *offset = file_size - size + at;
        if (ZIP_GET(end->signature) == ZIP_END_RECORD)
            return true;
    }
    return false;
}

void unpack_zip(struct unpacking *job)
{
    struct zip_end_record end;
    uint64_t end_offset;
    if (!find_end_record(job, &end, &end_offset)) {
        stop_with(job, DAMAGED);
        return;
    }
    uint64_t count = ZIP_GET(end.count), offset = ZIP_GET(end.directory_offset);

    struct zip64_locator locator;
    struct zip64_end_record end64;
    if (end_offset >= sizeof locator &&
        read_at(job, end_offset - sizeof locator, &locator, sizeof locator) &&
        ZIP_GET(locator.signature) == ZIP64_LOCATOR &&
        read_at(job, ZIP_GET(locator.record_offset), &end64, sizeof end64)) {
        count = ZIP_GET(end64.count);
        offset = ZIP_GET(end64.directory_offset);
    }
    job->code_page = find_code_page(job, offset, count);
    for (; count > 0 && !job->problem; count--)
        take_member(job, &offset);
}
