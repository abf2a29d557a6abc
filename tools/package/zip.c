/*
 * zip.c - Packs the files named on standard input, uncompressed, into the zip file OUT. Gradescope
 * takes no other format, and POSIX has no tool that writes it.
 */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "tools/grade/lib/zip_format.h"

enum { ZIP_VERSION = 20, MADE_ON_UNIX = 3 << 8, JANUARY_1980 = 1 << 5 | 1 };

struct member {
    const char *name;
    struct zip_central_header header;
};

static struct member put_member(FILE *out, const char *name)
{
    struct stat status;
    size_t size = 0;
    char *data = stat(name, &status) == 0 ? read_file(name, &size) : NULL;
    if (!data)
        die("%s: %s", name, strerror(errno));
    if (size > (size_t)(INT32_MAX - ftell(out)))
        die("%s: the archive would be over 2 GiB", name);

    struct zip_local_header local = {0};
    ZIP_SET(local.signature, ZIP_LOCAL_HEADER);
    ZIP_SET(local.description.version_needed, ZIP_VERSION);
    ZIP_SET(local.description.flags, ZIP_UTF8_NAME);
    ZIP_SET(local.description.method, ZIP_STORED);
    ZIP_SET(local.description.date, JANUARY_1980);
    ZIP_SET(local.description.crc, zip_crc(data, size));
    ZIP_SET(local.description.compressed_size, size);
    ZIP_SET(local.description.size, size);
    ZIP_SET(local.description.name_length, strlen(name));

    struct member member = {.name = name, .header.description = local.description};
    ZIP_SET(member.header.signature, ZIP_CENTRAL_HEADER);
    ZIP_SET(member.header.version_made_by, MADE_ON_UNIX | ZIP_VERSION);
    ZIP_SET(member.header.unix_mode, status.st_mode);
    ZIP_SET(member.header.local_header_offset, (uint64_t)ftell(out));

    fwrite(&local, sizeof local, 1, out);
    fputs(name, out);
    fwrite(data, 1, size, out);
    free(data);
    return member;
}

static void put_directory(FILE *out, const struct member *members, size_t count)
{
    const long start = ftell(out);
    for (size_t i = 0; i < count; i++) {
        fwrite(&members[i].header, sizeof members[i].header, 1, out);
        fputs(members[i].name, out);
    }
    struct zip_end_record end = {0};
    ZIP_SET(end.signature, ZIP_END_RECORD);
    ZIP_SET(end.count_on_disk, count);
    ZIP_SET(end.count, count);
    ZIP_SET(end.directory_size, (uint64_t)(ftell(out) - start));
    ZIP_SET(end.directory_offset, (uint64_t)start);
    fwrite(&end, sizeof end, 1, out);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        die("usage: zip OUT <NAMES");
    struct outfile file = {.path = argv[1]};
    struct member *members = NULL;
    size_t count = 0;
    outfile_open(&file);
    char *names = read_stream(stdin, NULL);
    for (char *name = strtok(names, "\n"); name; name = strtok(NULL, "\n"))
        APPEND(members, count, put_member(file.stream, name));
    if (count >= UINT16_MAX)
        die("%s: too many files", argv[1]);
    put_directory(file.stream, members, count);
    outfile_commit(&file);
    free(members);
    free(names);
    arena_free(&message_arena);
    return 0;
}
