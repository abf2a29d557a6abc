/* reader.c - Parses .rep files. docs/traces.md gives the format. */
#include "driver/input/reader.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "driver/base/fatal.h"
#include "driver/base/text.h"
#include "driver/input/lines.h"
#include "driver/input/trace.h"

/* Stops an endless stream of blank lines or comments early. */
#define MAX_IDLE_LINES 1000000

/* A header has four numbers, starting with the weight, or only the counts of ids and requests. */
#define SHORT_HEADER 2

/* In MIT's traces `w ID N` writes to a block. It is no heap request. */
#define WRITE_LETTER 'w'

struct reader {
    struct trace *trace;
    const char *error;
    struct lines lines;
    char *rest; /* of the current line */

    uint64_t header[TRACE_HEADER_LINES];
    uint32_t header_line[TRACE_HEADER_LINES];
    size_t header_count;

    bool is_script; /* one of Stanford's, where a free of an id that has no block is free(NULL) */
    size_t write_count;

    bool have_size;
    size_t last_size;
    uint32_t first_sizeless_line;
};

static const char *message_at(const struct reader *reader, uint32_t line, const char *cause)
{
    return format_text("%s:%" PRIu32 ": %s", reader->trace->path, line, cause);
}

/* Returns false, so that a parser can `return reject(...)`. */
static bool reject(struct reader *reader, const char *cause)
{
    reader->error = message_at(reader, reader->lines.number, cause);
    return false;
}

#define REJECT(reader, ...) reject(reader, format_text(__VA_ARGS__))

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

static bool parse_number(struct reader *reader, const char *word, const char *what, uint64_t max,
                         uint64_t *value)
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

static bool is_request_word(const char *word)
{
    return !word[1] && strchr("afrw", tolower((unsigned char)*word));
}

static bool parse_write(struct reader *reader)
{
    uint64_t unused;
    for (size_t i = 0; i < 2; i++) {
        const char *word = next_word(reader);
        if (!word)
            return REJECT(reader, "expected `w ID SIZE`");
        if (!parse_number(reader, word, i ? "size" : "id", UINT64_MAX, &unused))
            return false;
    }
    reader->write_count++;
    return !next_word(reader) || REJECT(reader, "expected `w ID SIZE`");
}

static bool parse_request(struct reader *reader, const char *word)
{
    const int letter = tolower((unsigned char)word[0]);
    if (!is_request_word(word))
        return REJECT(reader,
                      "unknown request `%.40s`: expected `a ID SIZE`, `r ID SIZE` or `f ID`", word);
    if (reader->header_count % SHORT_HEADER != 0)
        return REJECT(reader, "the header has %zu number(s): give 4, 2 or none",
                      reader->header_count);
    if (letter == WRITE_LETTER)
        return parse_write(reader);

    struct request request = {.kind = (enum request_kind)letter, .line = reader->lines.number};
    if (!parse_id(reader, &request) || (letter != REQUEST_FREE && !parse_size(reader, &request)))
        return false;
    const char *extra = next_word(reader);
    if (extra)
        return REJECT(reader, "unexpected `%.40s` after the request", extra);
    if (reader->is_script && letter == REQUEST_FREE && request.id != NULL_ID &&
        !trace_is_live(reader->trace, (size_t)request.id))
        request.id = NULL_ID;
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
        reader->error = message_at(reader, last_used_line ? last_used_line : 1,
                                   "the trace is empty: it has no requests");
    return !reader->error;
}

/*
 * Nothing is allocated by the header's counts, since they may be wrong. If they are, it warns once.
 */
static void apply_header(const struct reader *reader, struct texts *warnings)
{
    struct trace *trace = reader->trace;
    const bool has_weight = reader->header_count != SHORT_HEADER;
    const size_t ids_at = has_weight ? 1 : 0, requests_at = ids_at + 1;
    const uint64_t ids = reader->header[ids_at], requests = reader->header[requests_at];
    if (has_weight && reader->header[0] <= WEIGHT_TIME)
        trace->weight = (enum weight)reader->header[0];
    trace->is_cut_short = requests > trace->count + reader->write_count;
    if (ids == trace->id_count &&
        (requests == trace->count || requests == trace->count + reader->write_count))
        return;
    const char *cause = format_text("warning: the header says %" PRIu64 " ids and %" PRIu64
                                    " requests; replaying the %zu and %zu that are there",
                                    ids, requests, trace->id_count, trace->count);
    const uint32_t line = reader->header_line[ids != trace->id_count ? ids_at : requests_at];
    texts_add(warnings, message_at(reader, line, cause));
}

const char *read_trace(struct trace *trace, FILE *file, struct texts *warnings)
{
    const char *dot = strrchr(trace->name, '.');
    struct reader reader = {.trace = trace, .is_script = dot && strcasecmp(dot, ".script") == 0};
    lines_open(&reader.lines, file);
    if (!parse_lines(&reader))
        return reader.error;
    if (reader.header_count)
        apply_header(&reader, warnings);
    if (reader.first_sizeless_line)
        texts_add(
            warnings,
            message_at(&reader, reader.first_sizeless_line,
                       "warning: a request has no size; each such one takes the last size read"));
    return NULL;
}

struct trace load_trace(const char *path, struct texts *warnings)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        die("%s:1: cannot open the trace: %s", printable(path), strerror(errno));
    struct trace trace = trace_new(path);
    const char *error = read_trace(&trace, file, warnings);
    fclose(file);
    if (error) {
        trace_free(&trace);
        die("%s", error);
    }
    return trace;
}

bool starts_like_trace(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    struct reader reader = {0};
    const char *word = NULL;
    for (lines_open(&reader.lines, file); !word && lines_next(&reader.lines);) {
        reader.rest = reader.lines.text;
        word = next_word(&reader);
    }
    if (word && is_request_word(word))
        word = next_word(&reader);
    fclose(file);
    return word && !word[strspn(word, "-0123456789")] && strpbrk(word, "0123456789");
}
