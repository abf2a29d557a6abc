/* zip_directory.h - Reads the central directory of a zip file: what it holds, and where. */
#ifndef ZIP_DIRECTORY_H
#define ZIP_DIRECTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "tools/grade/lib/unpacking.h"
#include "tools/grade/lib/zip_format.h"

/* With its figures and its name from the extra fields, where it has them. */
struct zip_member {
    struct zip_central_header header;
    char *name;
    uint64_t size, compressed_size, offset;
};

struct zip_directory {
    struct zip_member *members; /* without the folders */
    size_t count;
};

/* If the members do not fit in the job's allowance, that is its problem, and none is counted. */
struct zip_directory zip_directory_read(struct unpacking *job);
void zip_directory_free(struct zip_directory *directory);

bool read_at(FILE *in, uint64_t offset, void *buffer, size_t size);

#endif
