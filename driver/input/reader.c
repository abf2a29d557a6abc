#include "reader.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fail.h"
#include "driver/input/lines.h"

/* Stops an endless stream of blank lines or comments early. */
#define MAX_IDLE_LINES 1000000

enum { HEADER_WEIGHT, HEADER_IDS, HEADER_REQUESTS };

struct reader {
    struct trace *trace;
    FILE *messages;
    struct lines lines;
    char *rest; /* of the current line */

    uint64_t header[TRACE_HEADER_LINES];
    uint32_t header_line[TRACE_HEADER_LINES];
    size_t header_count;

    bool have_size;
    size_t last_size;
    uint32_t first_sizeless_line;
};

/* Returns false, so that a parser can `return complain(...)`. */
PRINTF_LIKE(3)
static bool complain(const struct reader *reader, uint32_t line, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fprintf(reader->messages, "%s:%" PRIu32 ": ", reader->trace->path, line);
    vfprintf(reader->messages, format, args);
    fputc('\n', reader->messages);
    va_end(args);
    return false;
}

#define REJECT(reader, ...) complain(reader, (reader)->lines.number, __VA_ARGS__)

/* Returns the next word of the line, or NULL at its end or at a comment. */
static const char *next_word(struct reader *reader)
{
    char *word = reader->rest;
    while (*word == ' ')
        word++;
    char *end = word;
    while (*end && *end != ' ' && *end != '#')
        end++;
    reader->rest = *end == ' ' ? end + 1 : end;
    *end = '\0';
    return end > word ? word : NULL;
}

static bool parse_number(const struct reader *reader, const char *word, const char *what,
                         uint64_t max, uint64_t *value)
{
    char *end;
    errno = 0;
    *value = strtoull(word, &end, 10);
    if (!isdigit((unsigned char)*word) || *end)
        return REJECT(reader, "bad %s `%.40s`: expected a whole number, 0 or more", what, word);
    if (errno || *value > max)
        return REJECT(reader, "%s %.40s is too large: the limit is %" PRIu64, what, word, max);
    return true;
}

static bool parse_header_line(struct reader *reader, const char *word)
{
    for (; word; word = next_word(reader)) {
        if (reader->header_count == TRACE_HEADER_LINES)
            return REJECT(reader, "expected a request after the 4 header numbers, not `%.40s`",
                          word);
        reader->header_line[reader->header_count] = reader->lines.number;
        if (!parse_number(reader, word, "header number", UINT64_MAX,
                          &reader->header[reader->header_count++]))
            return false;
    }
    return true;
}

static bool parse_id(struct reader *reader, struct request *request)
{
    const char *word = next_word(reader);
    uint64_t id;
    if (!word)
        return REJECT(reader, "the request has no id");
    if (request->kind == REQUEST_FREE && strcmp(word, "-1") == 0)
        request->id = NULL_ID;
    else if (parse_number(reader, word, "id", TRACE_MAX_IDS - 1, &id))
        request->id = (int32_t)id;
    else
        return false;
    return true;
}

static bool parse_size(struct reader *reader, struct request *request)
{
    const char *word = next_word(reader);
    if (word) {
        uint64_t size;
        if (!parse_number(reader, word, "size", SIZE_MAX, &size))
            return false;
        reader->last_size = (size_t)size;
        reader->have_size = true;
    } else if (request->kind != REQUEST_ALLOC || !reader->have_size) {
        return REJECT(reader, "the request has no size");
    } else if (!reader->first_sizeless_line) {
        reader->first_sizeless_line = reader->lines.number;
    }
    request->size = reader->last_size;
    return true;
}

static bool parse_request(struct reader *reader, const char *word)
{
    const int letter = tolower((unsigned char)word[0]);
    if (word[1] || (letter != REQUEST_ALLOC && letter != REQUEST_FREE && letter != REQUEST_REALLOC))
        return REJECT(reader,
                      "unknown request `%.40s`: expected `a ID SIZE`, `r ID SIZE` or `f ID`", word);
    if (reader->header_count % TRACE_HEADER_LINES != 0)
        return REJECT(reader, "the header has %zu of its 4 numbers: give all or none",
                      reader->header_count);

    struct request request = {.kind = (enum request_kind)letter, .line = reader->lines.number};
    if (!parse_id(reader, &request) || (letter != REQUEST_FREE && !parse_size(reader, &request)))
        return false;
    const char *extra = next_word(reader);
    if (extra)
        return REJECT(reader, "unexpected `%.40s` after the request", extra);
    const char *problem = trace_append(reader->trace, request);
    return !problem || REJECT(reader, "`%s` %s", request_text(&request).text, problem);
}

static bool parse_lines(struct reader *reader)
{
    uint32_t last_used_line = 0;
    while (lines_next(&reader->lines)) {
        reader->rest = reader->lines.text;
        const char *word = next_word(reader);
        if (!word) {
            if (reader->lines.number - last_used_line > MAX_IDLE_LINES)
                return REJECT(reader, "past the limit of a million lines without a request");
            continue;
        }
        last_used_line = reader->lines.number;
        const bool in_header = !reader->trace->count && !isalpha((unsigned char)*word);
        if (!(in_header ? parse_header_line(reader, word) : parse_request(reader, word)))
            return false;
    }
    if (reader->lines.error)
        return REJECT(reader, "%s", reader->lines.error);
    if (!reader->trace->count)
        return complain(reader, last_used_line ? last_used_line : 1,
                        "the trace is empty: it has no requests");
    return true;
}

/* The header's counts are only claims. They size nothing, and a wrong one is worth one warning. */
static void apply_header(const struct reader *reader)
{
    struct trace *trace = reader->trace;
    const uint64_t *header = reader->header;
    if (header[HEADER_WEIGHT] <= WEIGHT_TIME)
        trace->weight = (enum weight)header[HEADER_WEIGHT];
    if (header[HEADER_IDS] != trace->id_count || header[HEADER_REQUESTS] != trace->count)
        complain(reader,
                 reader->header_line[header[HEADER_IDS] != trace->id_count ? HEADER_IDS
                                                                           : HEADER_REQUESTS],
                 "warning: the header says %" PRIu64 " ids and %" PRIu64
                 " requests; replaying the %zu and %zu that are there",
                 header[HEADER_IDS], header[HEADER_REQUESTS], trace->id_count, trace->count);
}

bool read_trace(struct trace *trace, FILE *file, FILE *messages)
{
    struct reader reader = {.trace = trace, .messages = messages};
    lines_open(&reader.lines, file);
    if (!parse_lines(&reader))
        return false;
    if (reader.header_count)
        apply_header(&reader);
    if (reader.first_sizeless_line)
        complain(&reader, reader.first_sizeless_line,
                 "warning: a request has no size; each such one takes the last size read");
    return true;
}

void load_trace(struct trace *trace, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        die("%s:1: cannot open the trace: %s", path, strerror(errno));
    trace_init(trace, path);
    if (!read_trace(trace, file, stderr))
        exit(STATUS_BAD_CALL);
    fclose(file);
}
