/* json.c - Writes JSON values. */
#include "driver/base/base.h"

void write_json_string(FILE *out, const char *text)
{
    fputc('"', out);
    while (*text) {
        const char *start = text;
        const uint32_t c = utf8_next(&text);
        if (c == '"' || c == '\\')
            fprintf(out, "\\%c", *start);
        else if (c < ' ' || c == 0x7f || c == '<' || c == NOT_A_CHARACTER)
            fprintf(out, "\\u%04" PRIx32, c);
        else
            fwrite(start, 1, (size_t)(text - start), out);
    }
    fputc('"', out);
}

void write_json_number(FILE *out, const char *key, double value)
{
    if (isfinite(value))
        fprintf(out, ", \"%s\": %.15g", key, value);
    else
        fprintf(out, ", \"%s\": null", key);
}

void write_json_texts(FILE *out, const char *key, const struct texts *texts)
{
    fprintf(out, ", \"%s\": [", key);
    for (size_t i = 0; i < texts->count; i++) {
        fputs(i ? ", " : "", out);
        write_json_string(out, texts->items[i]);
    }
    fputc(']', out);
}
