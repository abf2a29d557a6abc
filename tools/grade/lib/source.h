/*
 * source.h - Reads a file that a student handed in, and says what it defines. It need not compile.
 */
#ifndef SOURCE_H
#define SOURCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SOURCE_MIB 4
#define TOO_LARGE_FOR_SOURCE "is larger than 4 MiB, or cannot be read"

/*
 * Returns the file in UTF-8 with no byte-order mark, which the caller frees. NULL if it is larger
 * than SOURCE_MIB, or cannot be read.
 */
char *read_source(const char *path, size_t *size);

struct outline {
    bool is_allocator; /* it defines mm_init, and mm_malloc or malloc */
    bool never_frees;  /* its mm_free does next to nothing, as in every course's starter */
    uint64_t code; /* the same for two files that differ only in comments, spacing and strings */
};

struct outline outline_of(const char *text);

/* All zeros if it cannot be read. */
struct outline outline_of_file(const char *path);

/* FNV-1a. Start with HASH_START. */
#define HASH_START UINT64_C(0xcbf29ce484222325)
uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t size);

#endif
