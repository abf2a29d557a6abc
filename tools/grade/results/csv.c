/* csv.c - Tables for a spreadsheet. No cell can run as a formula. */
#include "tools/grade/results/results.h"

/* A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe keeps it text.
 */
void write_text_cell(FILE *out, const char *separator, const char *text)
{
    const char first = text[strspn(text, " \t\r\n")];
    fprintf(out, "%s\"%s", separator, first && strchr("-=+@", first) ? "'" : "");
    while (*text) {
        char bytes[4];
        if (*text == '"')
            fputc('"', out);
        fwrite(bytes, 1, utf8_put(bytes, utf8_next(&text)), out);
    }
    fputc('"', out);
}

void write_number_cell(FILE *out, double value, int decimals)
{
    if (isnan(value))
        fputc(',', out);
    else
        fprintf(out, ",%.*f", decimals, value);
}

static void write_problem_cell(FILE *out, const struct entry *entry)
{
    char *text = *entry->kind ? format_text("%s: %s", entry->kind, entry->reason)
                              : format_text("%s", entry->problem);
    write_text_cell(out, ",", text);
    free(text);
}

static void write_ranking_row(FILE *out, const struct entry *entry, size_t trace_count)
{
    write_text_cell(out, ",", entry->file);
    write_text_cell(out, ",", entry->flags);
    fprintf(out, ",%zu,%zu", entry->valid_count, trace_count);
    write_number_cell(out, json_number(entry->result, "util"), 6);
    write_number_cell(out, json_number(entry->result, "kops"), 1);
    write_number_cell(out, json_number(entry->result, "speed_over_libc"), 4);
    write_number_cell(out, fmax(json_number(entry->result, "score"), 0), 4);
    const struct json *trace = json_first(entry->result, "traces");
    for (size_t i = 0; i < trace_count; i++, trace = trace ? trace->next : NULL)
        write_number_cell(out, json_number(trace, "util"), 6);
    fprintf(out, ",%d,%d", entry->was_narrowed, json_is_true(entry->result, "emulated"));
    write_problem_cell(out, entry);
}

void write_ranking_csv(FILE *out, const struct entries *ranked)
{
    fputs("rank,allocator,flags,valid_traces,traces,mean_util,kops,speed_over_libc,score", out);
    for (const struct json *trace = ranked->traces; trace; trace = trace->next)
        write_text_cell(out, ",", json_text(trace, "name"));
    fputs(",retried_at_32_bits,emulated,problem\n", out);
    for (size_t i = 0; i < ranked->count; i++) {
        fprintf(out, "%zu", i + 1);
        write_ranking_row(out, &ranked->all[i], ranked->trace_count);
        fputc('\n', out);
    }
}
