/* zip_format.h - The records of a zip file, with the field names of its specification. */
#ifndef ZIP_FORMAT_H
#define ZIP_FORMAT_H

#include <stddef.h>
#include <stdint.h>

/* A field is an array of bytes, the lowest first. So the structs have no padding. */
#define ZIP_GET(field) zip_get(field, sizeof(field))
#define ZIP_SET(field, value) zip_set(field, sizeof(field), value)

uint64_t zip_get(const unsigned char *bytes, size_t size);
void zip_set(unsigned char *bytes, size_t size, uint64_t value);

/* The checksum that each member has. */
uint32_t zip_crc(const void *data, size_t size);

enum zip_signature {
    ZIP_LOCAL_HEADER = 0x04034b50,
    ZIP_CENTRAL_HEADER = 0x02014b50,
    ZIP_END_RECORD = 0x06054b50,
    ZIP64_LOCATOR = 0x07064b50,
};

enum zip_method { ZIP_STORED = 0, ZIP_DEFLATED = 8 };
enum zip_flag { ZIP_ENCRYPTED = 1, ZIP_UTF8_NAME = 1 << 11 };

/* The fields that both headers of a member have. */
struct zip_description {
    unsigned char version_needed[2], flags[2], method[2], time[2], date[2], crc[4];
    unsigned char compressed_size[4], size[4], name_length[2], extra_length[2];
};

/* The name, the extra fields and the data follow it. */
struct zip_local_header {
    unsigned char signature[4];
    struct zip_description description;
};

/* An entry of the central directory. The name, the extra fields and a comment follow it. */
struct zip_central_header {
    unsigned char signature[4], version_made_by[2];
    struct zip_description description;
    unsigned char comment_length[2], disk[2], internal_attributes[2];
    unsigned char dos_attributes[2], unix_mode[2], local_header_offset[4];
};

/* An extra field's data follows it. */
struct zip_extra_header {
    unsigned char id[2], length[2];
};

/*
 * The id of the extra field that has 8 bytes for each size or offset whose own field is all ones.
 */
#define ZIP64_EXTRA_ID 1

/* The start of the extra field that has the name in UTF-8. The name follows it. */
#define ZIP_UNICODE_PATH_ID 0x7075
struct zip_unicode_path {
    unsigned char version[1], crc_of_header_name[4];
};

/* Only a comment may follow it. */
struct zip_end_record {
    unsigned char signature[4], disk[2], directory_disk[2], count_on_disk[2], count[2];
    unsigned char directory_size[4], directory_offset[4], comment_length[2];
};

/* In a large archive this comes just before the end record, and says where the next struct is. */
struct zip64_locator {
    unsigned char signature[4], disk[4], record_offset[8], disk_count[4];
};

struct zip64_end_record {
    unsigned char signature[4], record_size[8], version_made_by[2], version_needed[2];
    unsigned char disk[4], directory_disk[4], count_on_disk[8], count[8];
    unsigned char directory_size[8], directory_offset[8];
};

#endif
