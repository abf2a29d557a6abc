/*
 * zip.c - Packs the files named on standard input, uncompressed, into the zip file OUT. Gradescope
 * takes no other format, and POSIX has no tool that writes it.
 */

#include "driver/base/base.h"
#include "driver/base/crc.h"

enum { LOCAL_HEADER = 0x04034b50, CENTRAL_HEADER = 0x02014b50, END_RECORD = 0x06054b50 };
enum { ZIP_VERSION = 20, MADE_ON_UNIX = 3 << 8, UTF8_NAMES = 1 << 11, JANUARY_1980 = 1 << 5 | 1 };

struct member {
    const char *name;
    uint32_t offset, size, crc, mode;
};

static void put(FILE *out, size_t bytes, uint64_t value)
{
    for (; bytes; bytes--, value >>= 8)
        fputc((int)(value & 0xff), out);
}

/* The fields that a member's two headers share. */
static void put_description(FILE *out, const struct member *member)
{
    put(out, 2, ZIP_VERSION);
    put(out, 2, UTF8_NAMES);
    put(out, 4, 0); /* stored, at midnight */
    put(out, 2, JANUARY_1980);
    put(out, 4, member->crc);
    put(out, 4, member->size);
    put(out, 4, member->size);
    put(out, 2, strlen(member->name));
    put(out, 2, 0); /* no extra field */
}

static struct member put_member(FILE *out, const char *name)
{
    struct stat status;
    size_t size = 0;
    const char *data = read_file(name, &size);
    if (!data || stat(name, &status) != 0)
        die("%s: %s", name, strerror(errno));
    if (size > (size_t)(INT32_MAX - ftell(out)))
        die("%s: the archive would be over 2 GiB", name);

    const struct member member = {name, (uint32_t)ftell(out), (uint32_t)size, crc32_of(data, size),
                                  status.st_mode};
    put(out, 4, LOCAL_HEADER);
    put_description(out, &member);
    fputs(name, out);
    fwrite(data, 1, size, out);
    discard(data);
    return member;
}

static void put_directory(FILE *out, const struct member *members, size_t count)
{
    const long start = ftell(out);
    for (size_t i = 0; i < count; i++) {
        put(out, 4, CENTRAL_HEADER);
        put(out, 2, MADE_ON_UNIX | ZIP_VERSION);
        put_description(out, &members[i]);
        put(out, 6, 0); /* no comment, disk 0, no text flag */
        put(out, 4, (uint64_t)members[i].mode << 16);
        put(out, 4, members[i].offset);
        fputs(members[i].name, out);
    }
    const long end = ftell(out);
    put(out, 4, END_RECORD);
    put(out, 4, 0); /* one disk */
    put(out, 2, count);
    put(out, 2, count);
    put(out, 4, (uint64_t)(end - start));
    put(out, 4, (uint64_t)start);
    put(out, 2, 0); /* no comment */
}

int main(int argc, char **argv)
{
    if (argc != 2)
        die("usage: zip OUT <NAMES");
    struct outfile file = {.path = argv[1]};
    struct member *members = NULL;
    size_t count = 0;
    outfile_open(&file);
    for (char *name = strtok(read_stream(stdin, NULL), "\n"); name; name = strtok(NULL, "\n"))
        APPEND(members, count, put_member(file.stream, name));
    if (count >= UINT16_MAX)
        die("%s: too many files", argv[1]);
    put_directory(file.stream, members, count);
    outfile_commit(&file);
    return 0;
}
