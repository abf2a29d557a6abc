#include "json_report.h"

#include <inttypes.h>
#include <math.h>

#include "driver/base/json.h"
#include "driver/input/course.h"
#include "driver/report/waste_report.h"
#include "driver/run/allocator.h"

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

static void write_json_trace(FILE *out, const struct result *result, const struct result *libc)
{
    const double ops = (double)result->trace->count;
    fputs("  {\"name\": ", out);
    write_json_string(out, result->trace->name);
    fprintf(out, ", \"valid\": %s", result->valid ? "true" : "false");
    write_json_number(out, "util", result->util);
    write_json_number(out, "ops", ops);
    write_json_number(out, "secs", result->secs);
    write_json_number(out, "kops", ops / result->secs / 1000);
    write_json_number(out, "libc_kops", libc ? ops / libc->secs / 1000 : NAN);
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
    write_json_number(out, "util", totals->util);
    write_json_number(out, "kops", totals->ops / totals->secs / 1000);
    write_json_number(out, "speed_over_libc", verdict->speed_over_libc);
    fprintf(out, ", \"emulated\": %s", *build_emulator ? "true" : "false");
    write_json_number(out, "cap_kops", verdict->score.cap / 1000);
    write_json_number(out, "score", verdict->score.index);
    write_json_number(out, "graded_score", verdict->score.graded);
    fputs(", \"traces\": [\n", out);
    for (size_t i = 0; i < totals->count; i++) {
        write_json_trace(out, &verdict->mm[i], verdict->libc ? &verdict->libc[i] : NULL);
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
