/* tar_reader.c - Reads a tar file from start to end: a header, then its file's data, and so on. */
#include "tools/grade/lib/tar_reader.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "driver/base/memory.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/unpacking.h"

#define TAR_BLOCK 512

/* The numbers are text, in octal. A field that is full does not end with a zero. */
struct tar_header {
    char name[100], mode[8], owner_id[8], group_id[8], size[12], time[12], checksum[8];
    char type, link_name[100], magic[6], version[2], owner_name[32], group_name[32];
    char device_major[8], device_minor[8], name_prefix[155], padding[12];
};

_Static_assert(sizeof(struct tar_header) == TAR_BLOCK, "a header is one block");

enum {
    TYPE_OLD_FILE = '\0',
    TYPE_FILE = '0',
    TYPE_HARD_LINK = '1',
    TYPE_SYMBOLIC_LINK = '2',
    TYPE_GNU_LONG_NAME = 'L',
    TYPE_PAX_HEADER = 'x'
};

static uint64_t octal_field(const char *field, size_t size)
{
    char text[16] = "";
    return strtoull(memcpy(text, field, size), NULL, 8);
}

/* The checksum is the sum of all bytes, with blanks in its own place. */
static bool has_right_checksum(const struct tar_header *header)
{
    struct tar_header blanked = *header;
    memset(blanked.checksum, ' ', sizeof blanked.checksum);
    uint64_t sum = 0;
    for (size_t i = 0; i < sizeof blanked; i++)
        sum += ((const unsigned char *)&blanked)[i];
    return sum == octal_field(header->checksum, sizeof header->checksum);
}

static uint64_t size_of(const struct tar_header *header)
{
    const bool is_binary = header->size[0] & 0x80; /* GNU tar's form for 8 GiB and more */
    return is_binary ? UINT64_MAX : octal_field(header->size, sizeof header->size);
}

/* These two return a string that the caller frees. */
static char *name_of(const struct tar_header *header)
{
    const bool has_prefix = memcmp(header->magic, "ustar", sizeof header->magic) == 0;
    const size_t size = sizeof header->name_prefix + sizeof header->name + 2;
    char *name = new_array(size, 1);
    snprintf(name, size, "%.*s/%.*s", has_prefix ? (int)sizeof header->name_prefix : 0,
             header->name_prefix, (int)sizeof header->name, header->name);
    return name;
}

static char *pax_path(const char *records)
{
    static const char key[] = " path=";
    const char *path = strstr(records, key);
    if (!path)
        return NULL;
    path += strlen(key);
    return or_die(strndup(path, strcspn(path, "\n")));
}

static void put_member(struct unpacking *job, const struct tar_header *header, const char *name,
                       const char *data)
{
    const bool is_file = header->type == TYPE_FILE || header->type == TYPE_OLD_FILE;
    const uint64_t size = size_of(header);
    if (header->type == TYPE_HARD_LINK || header->type == TYPE_SYMBOLIC_LINK)
        put_trouble(job, name, IS_A_LINK);
    else if (is_file && is_content_wanted(name, size))
        put_file(job, name, data, (size_t)size,
                 (time_t)octal_field(header->time, sizeof header->time));
    else if (is_file)
        put_name(job, name, size);
}

/* A long name comes in a member of its own, before the file. Returns false at the end. */
static bool take_member(struct unpacking *job, char **long_name)
{
    struct tar_header header;
    if (fread(&header, sizeof header, 1, job->in) != 1)
        return stop_with(job, DAMAGED);
    if (!*header.name)
        return false;
    if (!has_right_checksum(&header))
        return stop_with(job, DAMAGED);
    if (!allow_file(job->allowance, size_of(&header)))
        return stop_with(job, too_large_for(job->allowance));

    const size_t size = (size_t)size_of(&header);
    const size_t padded = (size + TAR_BLOCK - 1) / TAR_BLOCK * TAR_BLOCK;
    char *data = new_array(padded + 1, 1), *name = *long_name ? *long_name : name_of(&header);
    *long_name = NULL;
    if (fread(data, 1, padded, job->in) != padded)
        stop_with(job, DAMAGED);
    else if (header.type == TYPE_GNU_LONG_NAME)
        *long_name = or_die(strdup(data));
    else if (header.type == TYPE_PAX_HEADER)
        *long_name = pax_path(data);
    else
        put_member(job, &header, name, data);
    free(name);
    free(data);
    return !job->problem;
}

void unpack_tar(struct unpacking *job, const char *path, const char *filter)
{
    char *long_name = NULL;
    job->in = open_filter(path, filter);
    while (take_member(job, &long_name))
        continue;
    free(long_name);
    close_filter(job, job->in, filter);
}
