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
#include <sys/stat.h>
#include <unistd.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For qsort: negative if `a` is less than `b`, 0 if they are equal, else positive. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* A loop in which `each` points to the first `count` elements of `array` in turn. */
#define FOR_EACH(each, array, count) \
    for (__typeof__(*(array)) *(each) = (array); (each) && (each) < (array) + (count); (each)++)

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* ---- memory.c: all memory, and so every string, lasts until the program ends ---- */

/* Zeroed. The program stops if there is no memory. */
void *new_array(size_t count, size_t size);

/* Gives memory back early. That is worth it only for what is large, or is made again and again. */
void discard(const void *array);

/* Adds an element to an array, which is NULL at first, and counts it. The array may move. */
#define APPEND(array, count, ...) \
    ((array) = with_room(array, count, sizeof *(array)), (array)[count] = (__VA_ARGS__), (count)++)
void *with_room(void *array, size_t count, size_t size);

/* Returns `memory`, or stops the program if it is NULL. */
void *or_die(void *memory);

/* ---- text.c ---- */

enum exit_status { STATUS_OK, STATUS_FAILED, STATUS_BAD_CALL };

/* Prints one line on standard error and exits with STATUS_BAD_CALL. */
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* Points `text` to a longer string. */
#define EXTEND(text, ...) ((text) = format_text("%s%s", text, format_text(__VA_ARGS__)))

/* What a shell reads as the one word `word`. */
const char *shell_word(const char *word);

struct texts {
    const char **items;
    size_t count;
};

/* Does nothing with NULL. */
void texts_add(struct texts *texts, const char *text);

/* The first `most` of them as one string. */
char *texts_join(const struct texts *texts, const char *separator, size_t most);

/* ---- unicode.c ---- */

#define NOT_A_CHARACTER 0xfffdU
#define BYTE_ORDER_MARK 0xfeffU

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };

/* Of a file that starts with these two bytes. */
enum encoding encoding_of(int first, int second);

/* Converts `size` bytes to UTF-8 if they are UTF-16, and gives the new size. */
const char *from_utf16(const char *text, size_t *size);

/* Reads one character and moves `text` past it. A byte that is not UTF-8 is NOT_A_CHARACTER. */
uint32_t utf8_next(const char **text);

/* Writes a character at `bytes`, which has room for 4, and returns its length. */
size_t utf8_put(char *bytes, uint32_t character);

/* ---- json.c ---- */

/* In quotes. It is valid JSON whatever bytes `text` has, and is safe inside an HTML script too. */
const char *json_string(const char *text);

/* Each writes `, "key": value`. A number that was not measured, NAN, is null. */
void write_json_text(FILE *out, const char *key, const char *text);
void write_json_texts(FILE *out, const char *key, const struct texts *texts);
void write_json_number(FILE *out, const char *key, double value);
void write_json_bool(FILE *out, const char *key, bool value);

/* ---- files.c ---- */

/* The last part of a path. */
const char *file_name(const char *path);

bool is_folder(const char *path);
bool is_same_file(const char *a, const char *b);

/* Adds the names in a folder, in order. Returns false, with errno set, if it cannot be read. */
bool list_folder(const char *folder, struct texts *names);

/* A whole file with a zero after it, or NULL if it cannot be read. `size` may be NULL. */
char *read_file(const char *path, size_t *size);
char *read_stream(FILE *in, size_t *size);

/* ---- outfile.c: a file that is written whole or not at all ---- */

struct outfile {
    const char *path;
    bool may_fail; /* The functions then return false. Else a failure stops the program. */

    FILE *stream;
    const char *target;    /* where `path` leads, if it is a link */
    const char *temporary; /* NULL for a device or a pipe, which is written directly */
};

/* Sets the last three fields. It refuses C source. */
bool outfile_open(struct outfile *file);

/* Puts what was written to `stream` in place of any earlier file. */
bool outfile_commit(struct outfile *file);

/* Stops the program now if `path` could not be written later. */
void outfile_require(const char *path);

/* ---- interrupt.c: Ctrl-C or a kill leaves no child and no half-written file behind ---- */

/* Ends a child, or with a negative number its process group, after a moment to tidy up. */
void stop_process(pid_t child);

/* Names the child or group to end if this process is told to stop. 0 for none. */
void interrupt_kills(pid_t child);

/* Names the file to remove if this process is told to stop. NULL for none. */
void interrupt_removes(const char *path);

/* ---- shared.c: zeroed memory that a parent sees its child write ---- */

struct shared {
    void *memory; /* NULL for none */
    size_t size;
};

/* Only the pages that are touched cost memory. */
struct shared shared_create(size_t size);
void shared_destroy(struct shared *shared);

#endif
