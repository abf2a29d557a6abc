#include "json.h"

#include <inttypes.h>
#include <math.h>

#include "allocator.h"
#include "course.h"
#include "waste.h"

/* The length of the well-formed UTF-8 character of several bytes at `text`, or else 0. */
static size_t utf8_length(const unsigned char *text)
{
    static const uint32_t lowest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (*text < 0xc0 || *text > 0xf7)
        return 0;
    const size_t length = *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    uint32_t c = *text & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        c = c << 6 | (text[i] & 0x3fU);
    }
    const bool is_surrogate = c >= 0xd800 && c <= 0xdfff;
    return c >= lowest[length] && c <= 0x10ffff && !is_surrogate ? length : 0;
}

void write_json_string(FILE *out, const char *text)
{
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const size_t length = utf8_length(at);
        if (length)
            at += fwrite(at, 1, length, out) == length ? length - 1 : 0;
        else if (*at == '"' || *at == '\\')
            fprintf(out, "\\%c", *at);
        else if (*at < ' ' || *at > '~' || *at == '<')
            fprintf(out, "\\u%04x", *at > 0x7f ? 0xfffdU : *at);
        else
            fputc(*at, out);
    }
    fputc('"', out);
}

static void write_number(FILE *out, const char *key, double value)
{
    if (isfinite(value))
        fprintf(out, ", \"%s\": %.15g", key, value);
    else
        fprintf(out, ", \"%s\": null", key);
}

static void write_error(FILE *out, const struct explanation *error)
{
    fprintf(out, "{\"line\": %" PRIu32 ", \"message\": ", error->line);
    write_json_string(out, error->message);
    fprintf(out, ", \"kind\": \"%s\"", error->kind);
    fputs(", \"notes\": [", out);
    for (size_t i = 0; i < error->note_count; i++) {
        fputs(i ? ", " : "", out);
        write_json_string(out, error->notes[i]);
    }
    fputs("]}", out);
}

static void write_trace(FILE *out, const struct result *result, const struct result *libc)
{
    const double ops = (double)result->trace->count;
    fputs("  {\"name\": ", out);
    write_json_string(out, result->trace->name);
    fprintf(out, ", \"valid\": %s", result->valid ? "true" : "false");
    write_number(out, "util", result->util);
    write_number(out, "ops", ops);
    write_number(out, "secs", result->secs);
    write_number(out, "kops", ops / result->secs / 1000);
    write_number(out, "libc_kops", libc ? ops / libc->secs / 1000 : NAN);
    if (result->valid && result->placements) {
        const struct waste waste = waste_measure(result);
        fputs(", \"waste\": ", out);
        waste_write_json(out, &waste, result->trace);
    }
    fputs(", \"error\": ", out);
    if (result->valid)
        fputs("null", out);
    else
        write_error(out, &result->error);
    fputc('}', out);
}

void write_json(FILE *out, const struct verdict *verdict)
{
    const struct totals *totals = &verdict->totals;
    fputs("{\"course\": ", out);
    write_json_string(out, course.name);
    fputs(", \"allocator\": ", out);
    write_json_string(out, build_source);
    fprintf(out, ", \"valid\": %s", totals->valid_count == totals->count ? "true" : "false");
    write_number(out, "util", totals->util);
    write_number(out, "kops", totals->ops / totals->secs / 1000);
    write_number(out, "speed_over_libc", verdict->speed_over_libc);
    fprintf(out, ", \"emulated\": %s", *build_emulator ? "true" : "false");
    write_number(out, "cap_kops", verdict->score.cap / 1000);
    write_number(out, "score", verdict->score.index);
    write_number(out, "graded_score", verdict->score.graded);
    fputs(", \"traces\": [\n", out);
    for (size_t i = 0; i < totals->count; i++) {
        write_trace(out, &verdict->mm[i], verdict->libc ? &verdict->libc[i] : NULL);
        fputs(i + 1 < totals->count ? ",\n" : "\n", out);
    }
    fputs("]}\n", out);
}

void write_autolab_json(FILE *out, const struct verdict *verdict)
{
    /* Autolab wants a number in every place, and fmax makes 0 of what was not measured. */
    const struct totals *totals = &verdict->totals;
    const double graded = fmax(verdict->score.graded, 0);
    fprintf(out,
            "{\"scores\": {\"Autograded Score\": %.0f}, \"scoreboard\": [%.0f, %.0f, %.0f, %.0f]}",
            graded, graded, fmax(verdict->score.index, 0),
            fmax(totals->ops / totals->secs / 1000, 0), fmax(100 * totals->util, 0));
}
