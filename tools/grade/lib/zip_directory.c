/* zip_directory.c - Finds the directory from a record at the end of the file. */
#include "tools/grade/lib/zip_directory.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_format.h"

#define MAX_FIELD_LENGTH 0xffff

bool read_at(FILE *in, uint64_t offset, void *buffer, size_t size)
{
    return fseeko(in, (off_t)offset, SEEK_SET) == 0 && fread(buffer, 1, size, in) == size;
}

static void apply_zip64_field(struct zip_member *member, const unsigned char *field, size_t length)
{
    uint64_t *const figures[] = {&member->size, &member->compressed_size, &member->offset};
    for (size_t i = 0, used = 0; i < COUNT_OF(figures); i++) {
        if (*figures[i] == UINT32_MAX && used + sizeof(uint64_t) <= length) {
            *figures[i] = zip_get(field + used, sizeof(uint64_t));
            used += sizeof(uint64_t);
        }
    }
}

/* A program that does not know the field may have renamed the member. The checksum shows that. */
static void apply_unicode_path(struct zip_member *member, const unsigned char *field, size_t length)
{
    struct zip_unicode_path start;
    if (length <= sizeof start)
        return;
    memcpy(&start, field, sizeof start);
    if (ZIP_GET(start.crc_of_header_name) != zip_crc(member->name, strlen(member->name)))
        return;
    free(member->name);
    member->name = or_die(strndup((const char *)field + sizeof start, length - sizeof start));
}

static void apply_extra_fields(struct zip_member *member, const unsigned char *extra, size_t length)
{
    struct zip_extra_header header;
    for (size_t at = 0; at + sizeof header <= length; at += (size_t)ZIP_GET(header.length)) {
        memcpy(&header, extra + at, sizeof header);
        at += sizeof header;
        const size_t size = smaller((size_t)ZIP_GET(header.length), length - at);
        if (ZIP_GET(header.id) == ZIP64_EXTRA_ID)
            apply_zip64_field(member, extra + at, size);
        else if (ZIP_GET(header.id) == ZIP_UNICODE_PATH_ID)
            apply_unicode_path(member, extra + at, size);
    }
}

/* Reads the header at `*offset` in the directory, and moves on to the next. */
static bool read_member(FILE *in, uint64_t *offset, struct zip_member *member)
{
    static char name[MAX_FIELD_LENGTH];
    static unsigned char extra[MAX_FIELD_LENGTH];
    const struct zip_central_header *header = &member->header;
    if (!read_at(in, *offset, &member->header, sizeof *header) ||
        ZIP_GET(header->signature) != ZIP_CENTRAL_HEADER)
        return false;
    const size_t name_length = (size_t)ZIP_GET(header->description.name_length),
                 extra_length = (size_t)ZIP_GET(header->description.extra_length);
    if (fread(name, 1, name_length, in) != name_length ||
        fread(extra, 1, extra_length, in) != extra_length)
        return false;
    *offset += sizeof *header + name_length + extra_length + ZIP_GET(header->comment_length);

    member->name = or_die(strndup(name, name_length));
    member->size = ZIP_GET(header->description.size);
    member->compressed_size = ZIP_GET(header->description.compressed_size);
    member->offset = ZIP_GET(header->local_header_offset);
    apply_extra_fields(member, extra, extra_length);
    return true;
}

/*
 * Searches from the end of the file, since a comment may follow the record. Gives its offset too.
 */
static bool find_end_record(FILE *in, struct zip_end_record *end, uint64_t *offset)
{
    static unsigned char tail[sizeof *end + MAX_FIELD_LENGTH];
    fseeko(in, 0, SEEK_END);
    const uint64_t file_size = (uint64_t)ftello(in);
    const size_t size = file_size < sizeof tail ? (size_t)file_size : sizeof tail;
    if (size < sizeof *end || !read_at(in, file_size - size, tail, size))
        return false;
    for (size_t at = size - sizeof *end + 1; at-- > 0;) {
        memcpy(end, tail + at, sizeof *end);
        *offset = file_size - size + at;
        if (ZIP_GET(end->signature) == ZIP_END_RECORD)
            return true;
    }
    return false;
}

static bool find_directory(FILE *in, uint64_t *offset, uint64_t *count)
{
    struct zip_end_record end;
    uint64_t end_offset;
    if (!find_end_record(in, &end, &end_offset))
        return false;
    *count = ZIP_GET(end.count);
    *offset = ZIP_GET(end.directory_offset);

    struct zip64_locator locator;
    struct zip64_end_record end64;
    if (end_offset < sizeof locator ||
        !read_at(in, end_offset - sizeof locator, &locator, sizeof locator) ||
        ZIP_GET(locator.signature) != ZIP64_LOCATOR)
        return true;
    if (!read_at(in, ZIP_GET(locator.record_offset), &end64, sizeof end64))
        return false;
    *count = ZIP_GET(end64.count);
    *offset = ZIP_GET(end64.directory_offset);
    return true;
}

struct zip_directory zip_directory_read(struct unpacking *job)
{
    struct zip_directory directory = {0};
    struct allowance allowance = *job->allowance;
    uint64_t offset = 0, count = 0;
    if (!find_directory(job->in, &offset, &count))
        stop_with(job, DAMAGED);
    for (; count > 0 && !job->problem; count--) {
        struct zip_member member = {0};
        if (!read_member(job->in, &offset, &member)) {
            stop_with(job, DAMAGED);
            break;
        }
        /* In an export, one student's huge file must not refuse the class. */
        if (!allow_file(&allowance, job->has_students ? 0 : member.size))
            stop_with(job, too_large_for(&allowance));
        const bool is_folder_name =
            name_matches(member.name, "(^|/|\\\\)\\.*$", NULL) && !member.size;
        if (is_folder_name)
            free(member.name);
        else
            APPEND(directory.members, directory.count, member);
    }
    if (!job->problem)
        *job->allowance = allowance;
    return directory;
}

void zip_directory_free(struct zip_directory *directory)
{
    for (size_t i = 0; i < directory->count; i++)
        free(directory->members[i].name);
    free(directory->members);
}
