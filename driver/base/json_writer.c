/* json_writer.c - Writes JSON values. */
#include "driver/base/json_writer.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"

const char *json_string(const char *text)
{
    char *quoted = arena_allocate(&message_arena, 6 * strlen(text) + 3), *end = quoted;
    for (*end++ = '"'; *text;) {
        const uint32_t c = utf8_next(&text);
        if (c == '"' || c == '\\')
            *end++ = '\\';
        if (c < ' ' || c == 0x7f || c == '<' || c == NOT_A_CHARACTER)
            end += snprintf(end, 7, "\\u%04" PRIx16, (uint16_t)c);
        else
            end += utf8_put(end, c);
    }
    *end = '"';
    return quoted;
}

void write_json_text(FILE *out, const char *key, const char *text)
{
    fprintf(out, ", \"%s\": %s", key, json_string(text));
}

void write_json_texts(FILE *out, const char *key, const struct texts *texts)
{
    fprintf(out, ", \"%s\": [", key);
    for (size_t i = 0; i < texts->count; i++)
        fprintf(out, "%s%s", i ? ", " : "", json_string(texts->items[i]));
    fputc(']', out);
}

void write_json_number(FILE *out, const char *key, double value)
{
    fprintf(out, ", \"%s\": %s", key, isfinite(value) ? format_text("%.15g", value) : "null");
}

void write_json_bool(FILE *out, const char *key, bool value)
{
    fprintf(out, ", \"%s\": %s", key, value ? "true" : "false");
}
