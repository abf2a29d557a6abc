/* archive_test.c - Zip and tar files, whole and damaged, that the test writes byte by byte. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_format.h"

#define CONTENT "int mm_init(void);\n"
#define ROOMY ((struct archive_limits){.mib = 1, .files = 10})

static unsigned char archive[8192];
static size_t length;

static void *put(const void *bytes, size_t size)
{
    length += size;
    return memcpy(archive + length - size, bytes, size);
}

static const char *unpack(struct archive_limits limits)
{
    static int number;
    const char *path = scratch_file("in", archive, length);
    rename(scratch_path("a/b/out"), scratch_path(format_text("earlier-%d", ++number)));
    return archive_unpack(path, scratch_path("a/b/out"), limits);
}

static const char *unpacked(const char *name)
{
    return content_of(format_text("%s/%s", scratch_path("a/b/out"), name));
}

/* ---- zip ---- */

/* Starts an archive of one member, and returns its central header for the test to spoil. */
static struct zip_central_header *make_zip(const char *name, enum zip_method method)
{
    const size_t size = strlen(CONTENT);
    /* Deflate may leave data as it is, behind such a header. */
    const unsigned char block[] = {1, (unsigned char)size, 0, (unsigned char)~size, 0xff};
    const size_t block_size = method == ZIP_DEFLATED ? sizeof block : 0;
    struct zip_local_header local = {0};
    ZIP_SET(local.signature, ZIP_LOCAL_HEADER);
    ZIP_SET(local.description.method, method);
    ZIP_SET(local.description.crc, zip_crc(CONTENT, size));
    ZIP_SET(local.description.size, size);
    ZIP_SET(local.description.compressed_size, block_size + size);
    ZIP_SET(local.description.name_length, strlen(name));
    length = 0;
    put(&local, sizeof local);
    put(name, strlen(name));
    put(block, block_size);
    put(CONTENT, size);

    struct zip_central_header central = {.description = local.description};
    struct zip_end_record end = {0};
    ZIP_SET(central.signature, ZIP_CENTRAL_HEADER);
    ZIP_SET(end.signature, ZIP_END_RECORD);
    ZIP_SET(end.count, 1);
    ZIP_SET(end.directory_offset, length);
    struct zip_central_header *header = put(&central, sizeof central);
    put(name, strlen(name));
    put(&end, sizeof end);
    return header;
}

static void the_checksum_is_the_standard_one(void)
{
    CHECK(zip_crc(BYTES("123456789")) == 0xcbf43926);
}

static void a_zip_comes_out_whole(void)
{
    static const enum zip_method methods[] = {ZIP_STORED, ZIP_DEFLATED};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        make_zip("lab/mm.c", methods[i]);
        put(BYTES("a comment"));
        CHECK_TEXT(unpack(ROOMY), NULL);
        CHECK_TEXT(unpacked("lab/mm.c"), CONTENT);
    }
}

static void a_spoilt_zip_is_refused(void)
{
    make_zip("mm.c", ZIP_STORED)->description.crc[0] ^= 1;
    CHECK_TEXT(unpack(ROOMY), DAMAGED);
    make_zip("mm.c", ZIP_DEFLATED)->description.size[0]++;
    CHECK_TEXT(unpack(ROOMY), DAMAGED);
    make_zip("mm.c", ZIP_STORED)->local_header_offset[2] = 1;
    CHECK_TEXT(unpack(ROOMY), DAMAGED);
    make_zip("mm.c", ZIP_STORED)->description.flags[0] = ZIP_ENCRYPTED;
    CHECK_CONTAINS(unpack(ROOMY), "has a password");
    make_zip("mm.c", ZIP_STORED)->description.size[3] = 1;
    CHECK_CONTAINS(unpack(ROOMY), "is too large");

    make_zip("mm.c", ZIP_STORED);
    while (length-- > 0)
        CHECK_TEXT(unpack(ROOMY), DAMAGED);
}

static void a_link_is_left_out_and_a_report_comes_out_empty(void)
{
    struct zip_central_header *header = make_zip("mm.c", ZIP_STORED);
    ZIP_SET(header->unix_mode, S_IFLNK | 0777);
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(unpacked("mm.c"), NULL);
    make_zip("report.pdf", ZIP_STORED);
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(unpacked("report.pdf"), "");
}

static void no_name_leads_out_of_the_folder(void)
{
    static const char *const rows[][2] = {{"../mm.c", "mm.c"},
                                          {"/etc/mm.c", "etc/mm.c"},
                                          {"x/../../mm.c", "x/mm.c"},
                                          {"..\\x\\mm.c", "x/mm.c"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i][0]);
        make_zip(rows[i][0], ZIP_STORED);
        CHECK_TEXT(unpack(ROOMY), NULL);
        CHECK_TEXT(unpacked(rows[i][1]), CONTENT);
        CHECK_TEXT(unpacked("../mm.c"), NULL);
    }
}

/* ---- tar ---- */

/* The offsets are those of the standard, so that they test the reader's struct. */
static void put_tar_member(const char *prefix, const char *name, char type, const char *content)
{
    char header[512] = "", data[512] = "";
    snprintf(header, 100, "%s", name);
    snprintf(header + 124, 12, "%011o", (unsigned)strlen(content));
    memset(header + 148, ' ', 8);
    header[156] = type;
    snprintf(header + 257, 6, "ustar");
    snprintf(header + 345, 155, "%s", prefix);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof header; i++)
        sum += (unsigned char)header[i];
    snprintf(header + 148, 7, "%06o", sum & 0777777);
    put(header, sizeof header);
    snprintf(data, sizeof data, "%s", content);
    put(data, *content ? sizeof data : 0);
}

static void make_tar(void)
{
    static const char end[512];
    length = 0;
    put_tar_member("deep/lab", "mm.c", '0', CONTENT);
    put_tar_member("", "././@LongLink", 'L', "gnu/long.c");
    put_tar_member("", "cut", '0', "gnu");
    put_tar_member("", "PaxHeader", 'x', "19 path=pax/long.c\n");
    put_tar_member("", "cut", '0', "pax");
    put_tar_member("", "link.c", '2', "");
    put(end, sizeof end);
}

static void a_tar_comes_out_with_its_long_names(void)
{
    make_tar();
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(unpacked("deep/lab/mm.c"), CONTENT);
    CHECK_TEXT(unpacked("gnu/long.c"), "gnu");
    CHECK_TEXT(unpacked("pax/long.c"), "pax");
    CHECK(!unpacked("cut") && !unpacked("link.c"));
}

static void a_spoilt_or_large_tar_is_refused(void)
{
    make_tar();
    CHECK_CONTAINS(unpack((struct archive_limits){.mib = 1, .files = 2}), "is too large");
    length = 700;
    CHECK_TEXT(unpack(ROOMY), DAMAGED);
    make_tar();
    archive[1] ^= 1;
    CHECK_TEXT(unpack(ROOMY), DAMAGED);
}

static void a_missing_gzip_is_not_the_archives_fault(void)
{
    setenv("PATH", "/nowhere", true);
    make_zip("mm.c", ZIP_DEFLATED);
    CHECK_TEXT(unpack(ROOMY), "cannot be unpacked: this machine does not have gzip");
    length = 0;
    put(BYTES("\x1f\x8b and so on"));
    CHECK_TEXT(unpack(ROOMY), "cannot be unpacked: this machine does not have gzip");
}

const struct unit_test unit_tests[] = {
    TEST(the_checksum_is_the_standard_one),
    TEST(a_zip_comes_out_whole),
    TEST(a_spoilt_zip_is_refused),
    TEST(a_link_is_left_out_and_a_report_comes_out_empty),
    TEST(no_name_leads_out_of_the_folder),
    TEST(a_tar_comes_out_with_its_long_names),
    TEST(a_spoilt_or_large_tar_is_refused),
    TEST(a_missing_gzip_is_not_the_archives_fault),
    {0},
};
