/* archive_test.c - Zip and tar files, whole and damaged, that the test writes byte by byte. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_format.h"

#define CONTENT "int mm_init(void);\n"
#define ROOMY ((struct allowance){.most_mib = 1, .most_files = 10, .most_archives = 9})

static unsigned char archive[8192];
static size_t length;

static void *put(const void *bytes, size_t size)
{
    length += size;
    return memcpy(archive + length - size, bytes, size);
}

static const char *unpack_as(struct unpacking job)
{
    static int number;
    const char *path = scratch_file("in", archive, length);
    job.folder = scratch_path("a/b/out");
    rename(job.folder, scratch_path(format_text("earlier-%d", ++number)));
    return archive_unpack(path, job);
}

static const char *unpack(struct allowance allowance)
{
    return unpack_as((struct unpacking){.allowance = &allowance});
}

static const char *unpacked(const char *name)
{
    return content_of(format_text("%s/%s", scratch_path("a/b/out"), name));
}

/* What came out into a folder: "NAME" or "NAME TROUBLE" for each, with commas between. */
static const char *listing_of(const char *inside)
{
    const char *folder = format_text("%s/%s", scratch_path("a/b/out"), inside);
    struct texts names = {0};
    list_names(folder, &names);
    for (size_t i = 0; i < names.count; i++) {
        const struct unpacked file = read_unpacked(format_text("%s/%s", folder, names.items[i]));
        names.items[i] = file.trouble ? format_text("%s %s", file.name, file.trouble) : file.name;
    }
    return texts_join(&names, ", ", SIZE_MAX);
}

/* ---- zip ---- */

#define MOST_MEMBERS 4

static struct zip_central_header put_zip_member(const char *name, enum zip_method method)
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

    struct zip_central_header central = {.description = local.description};
    ZIP_SET(central.signature, ZIP_CENTRAL_HEADER);
    ZIP_SET(central.local_header_offset, length);
    put(&local, sizeof local);
    put(name, strlen(name));
    put(block, block_size);
    put(CONTENT, size);
    return central;
}

/* Makes an archive of the names before NULL. Returns the first central header, for the test to
 * spoil. */
static struct zip_central_header *make_zip_of(const char *const *names, enum zip_method method,
                                              const char *unicode_path)
{
    struct zip_central_header headers[MOST_MEMBERS];
    size_t count = 0;
    for (length = 0; names[count]; count++)
        headers[count] = put_zip_member(names[count], method);

    struct zip_end_record end = {0};
    ZIP_SET(end.signature, ZIP_END_RECORD);
    ZIP_SET(end.count, count);
    ZIP_SET(end.directory_offset, length);
    struct zip_central_header *first = (struct zip_central_header *)(archive + length);
    for (size_t i = 0; i < count; i++) {
        struct zip_central_header *header = put(&headers[i], sizeof *header);
        put(names[i], strlen(names[i]));
        if (!unicode_path)
            continue;
        unsigned char field[9] = {0x75, 0x70, (unsigned char)(5 + strlen(unicode_path)), 0, 1};
        zip_set(field + 5, 4, zip_crc(names[i], strlen(names[i])));
        put(field, sizeof field);
        put(unicode_path, strlen(unicode_path));
        ZIP_SET(header->description.extra_length, sizeof field + strlen(unicode_path));
    }
    put(&end, sizeof end);
    return first;
}

static struct zip_central_header *make_zip(const char *name, enum zip_method method)
{
    return make_zip_of((const char *[]){name, NULL}, method, NULL);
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

static void check_only_the_first_is_lost(const char *why)
{
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_CONTAINS(listing_of(""), format_text("a.c %s", why));
    CHECK_TEXT(unpacked("b.c"), CONTENT);
    CHECK_TEXT(unpacked("c.c"), CONTENT);
}

static void a_spoilt_member_does_not_refuse_the_rest(void)
{
    static const char *const names[] = {"a.c", "b.c", "c.c", NULL};
    static const enum zip_method methods[] = {ZIP_STORED, ZIP_DEFLATED};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        make_zip_of(names, methods[i], NULL)->description.crc[0] ^= 1;
        check_only_the_first_is_lost("is damaged");
        make_zip_of(names, methods[i], NULL)->description.size[0]++;
        check_only_the_first_is_lost("is damaged");
        make_zip_of(names, methods[i], NULL)->local_header_offset[2] = 1;
        check_only_the_first_is_lost("is damaged");
        make_zip_of(names, methods[i], NULL)->description.flags[0] = ZIP_ENCRYPTED;
        check_only_the_first_is_lost("has a password");
    }
}

static void a_zip_that_is_cut_short_is_refused(void)
{
    make_zip("mm.c", ZIP_STORED);
    while (length-- > 0)
        CHECK_TEXT(unpack(ROOMY), DAMAGED);
}

static void limits_hold_across_archives_and_before_unpacking(void)
{
    struct allowance allowance = ROOMY;
    allowance.most_files = 3;
    make_zip_of((const char *[]){"a.c", "b.c", NULL}, ZIP_STORED, NULL);
    CHECK_TEXT(unpack_as((struct unpacking){.allowance = &allowance}), NULL);
    CHECK_CONTAINS(unpack_as((struct unpacking){.allowance = &allowance}), "is too large");
    CHECK_TEXT(listing_of(""), "");

    make_zip("mm.c", ZIP_STORED)->description.size[3] = 1;
    CHECK_CONTAINS(unpack(ROOMY), "is too large");
}

static void one_students_excess_does_not_refuse_an_export(void)
{
    struct allowance allowance = EXPORT_ALLOWANCE;
    const char *names[] = {"all/ann/lab.zip", "all/ann/mm.c", "all/bo/mm.c", NULL};
    make_zip_of(names, ZIP_STORED, NULL)->description.size[3] = 0x70;
    CHECK_TEXT(unpack_as((struct unpacking){.allowance = &allowance, .has_students = true}), NULL);
    CHECK(starts_with(listing_of("all/ann"), " is too large"));
    CHECK_TEXT(unpacked("all/ann/mm.c"), NULL);
    CHECK_TEXT(unpacked("all/bo/mm.c"), CONTENT);
}

static void every_member_keeps_its_name(void)
{
    make_zip_of((const char *[]){"mm.c", "mm.c", "mm.c/x", NULL}, ZIP_STORED, NULL);
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(listing_of(""), "mm.c, mm.c, mm.c");
    make_zip_of((const char *[]){"100%#1\n", "\xb3\\\xa5\\/mm.c", NULL}, ZIP_STORED, NULL);
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(listing_of(""), "\xb3\\\xa5\\, 100%#1\n");
    make_zip_of((const char *[]){"\xb1\xe8.c", NULL}, ZIP_STORED, "김.c");
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(listing_of(""), "김.c");
}

static void a_link_is_not_followed_and_a_report_comes_out_empty(void)
{
    struct zip_central_header *header = make_zip("mm.c", ZIP_STORED);
    ZIP_SET(header->unix_mode, S_IFLNK | 0777);
    CHECK_TEXT(unpack(ROOMY), NULL);
    CHECK_TEXT(listing_of(""), "mm.c " IS_A_LINK);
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
    CHECK_CONTAINS(unpack((struct allowance){.most_mib = 1, .most_files = 2, .most_archives = 1}),
                   "is too large");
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
    TEST(a_spoilt_member_does_not_refuse_the_rest),
    TEST(a_zip_that_is_cut_short_is_refused),
    TEST(limits_hold_across_archives_and_before_unpacking),
    TEST(one_students_excess_does_not_refuse_an_export),
    TEST(every_member_keeps_its_name),
    TEST(a_link_is_not_followed_and_a_report_comes_out_empty),
    TEST(no_name_leads_out_of_the_folder),
    TEST(a_tar_comes_out_with_its_long_names),
    TEST(a_spoilt_or_large_tar_is_refused),
    TEST(a_missing_gzip_is_not_the_archives_fault),
    {0},
};
