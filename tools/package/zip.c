/*
 * zip.c - Packs the files named on standard input, uncompressed, into the zip file OUT. Gradescope
 * takes no other format, and POSIX has no tool that writes it.
 */
#include <sys/stat.h>

#include "driver/base/base.h"
#include "driver/base/crc.h"

enum { LOCAL_HEADER = 0x04034b50, CENTRAL_HEADER = 0x02014b50, END_RECORD = 0x06054b50 };
enum { ZIP_VERSION = 20, MADE_ON_UNIX = 3 << 8, UTF8_NAMES = 1 << 11, JANUARY_1980 = 1 << 5 | 1 };

struct member {
    char *name;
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
    FILE *in = fopen(name, "rb");
    if (!in || fstat(fileno(in), &status) != 0)
        die("%s: %s", name, strerror(errno));
    if (status.st_size > INT32_MAX - ftell(out))
        die("%s: the archive would be over 2 GiB", name);
    const size_t size = (size_t)status.st_size;
    unsigned char *data = xcalloc(size, 1);
    if (fread(data, 1, size, in) != size)
        die("%s: cannot read", name);
    fclose(in);

    const struct member member = {format_text("%s", name), (uint32_t)ftell(out), (uint32_t)size,
                                  crc32_of(data, size), status.st_mode};
    put(out, 4, LOCAL_HEADER);
    put_description(out, &member);
    fputs(name, out);
    fwrite(data, 1, size, out);
    free(data);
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
    struct outfile file = outfile_open(argv[1]);
    struct member *members = NULL;
    size_t count = 0;
    for (char name[4096]; fgets(name, sizeof name, stdin); count++) {
        if (count == UINT16_MAX)
            die("%s: too many files", argv[1]);
        name[strcspn(name, "\n")] = '\0';
        members = xreallocarray(members, count + 1, sizeof *members);
        members[count] = put_member(file.stream, name);
    }
    put_directory(file.stream, members, count);
    outfile_commit(&file);
    while (count)
        free(members[--count].name);
    free(members);
    return 0;
}
