/*
 * base.h - What every other part uses: errors, memory, text, files and signals. It also brings in
 * the C library's usual headers.
 */
#ifndef BASE_H
#define BASE_H

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- fail.c ---- */

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

enum exit_status { STATUS_OK, STATUS_FAILED, STATUS_BAD_CALL };

/* Prints one line on standard error and exits with STATUS_BAD_CALL. */
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

/* Returns `memory`, or stops the program if it is NULL. */
void *or_die(void *memory);

/* ---- arrays.c ---- */

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

void *xcalloc(size_t count, size_t size);
void *xreallocarray(void *array, size_t count, size_t size);

/* Returns `array` with room for one element after the first `count`. */
void *with_room(void *array, size_t count, size_t *capacity, size_t element_size);

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* ---- text.c ---- */

/* Returns a new string. */
PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* Adds to the string in `buffer` as much as fits in `size` bytes. */
PRINTF_LIKE(3) void append_text(char *buffer, size_t size, const char *format, ...);

/* Returns a new string that a shell reads as the one word `word`. */
char *shell_word(const char *word);

/* A list of strings, which it owns. */
struct texts {
    char **items;
    size_t count, capacity;
};

/* Takes `text` over. Does nothing with NULL. */
void texts_add(struct texts *texts, char *text);
void texts_destroy(struct texts *texts);

/* The last part of a path. */
const char *file_name(const char *path);

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };

/* Of a file that starts with these two bytes. */
enum encoding encoding_of(const unsigned char start[2]);

#define NOT_A_CHARACTER 0xfffdU

/* Reads one character and moves `text` past it. A byte that is not UTF-8 is NOT_A_CHARACTER. */
uint32_t utf8_next(const char **text);

/* Writes a character at `bytes`, which has room for 4, and returns its length. */
size_t utf8_put(char *bytes, uint32_t character);

/* ---- json.c ---- */

/* A string that is valid JSON whatever bytes `text` has, and is safe inside an HTML script too. */
void write_json_string(FILE *out, const char *text);

/* Writes `, "key": [strings]`. */
void write_json_texts(FILE *out, const char *key, const struct texts *texts);

/* Writes `, "key": value`. A value that was not measured, NAN, is null. */
void write_json_number(FILE *out, const char *key, double value);

/* ---- outfile.c ---- */

struct outfile {
    FILE *stream;
    const char *path;
    char *target;    /* where `path` leads, if it is a link */
    char *temporary; /* NULL for a device or a pipe, which is written directly */
};

/* Stops the program now if `path` could not be written later, or names C source. */
void outfile_require(const char *path);

struct outfile outfile_open(const char *path);

/* Puts what was written to `stream` in place of any earlier file. */
void outfile_commit(struct outfile *file);

/* ---- interrupt.c ---- */

/* Ends a child, or with a negative number its process group, after a moment to tidy up. */
void stop_process(pid_t child);

/* Names the child or group to end if this process is told to stop. 0 for none. */
void interrupt_kills(pid_t child);

/* Names the file to remove if this process is told to stop. NULL for none. */
void interrupt_removes(const char *path);

/* ---- shared.c ---- */

struct shared {
    void *memory; /* NULL for none */
    size_t size;
    int fd;
};

/* Only the pages that are touched cost memory. Without `for_exec` there is no descriptor. With it,
 * `memory` is NULL if no file can be that large. */
struct shared shared_create(size_t size, bool for_exec);

/* Maps it again, in a program that inherited the descriptor. */
void shared_attach(struct shared *shared);

void shared_destroy(struct shared *shared);

#endif
