/* json_report.c - The results as JSON. docs/mdriver.md lists the keys. */
#include "driver/report/json_report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "driver/base/files.h"
#include "driver/base/json_writer.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/trace.h"
#include "driver/inspect/waste.h"
#include "driver/report/findings.h"
#include "driver/report/lost_points.h"
#include "driver/report/warnings.h"
#include "driver/report/waste_report.h"
#include "driver/run/allocator.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/score/changes.h"
#include "driver/score/score.h"

static void write_error(FILE *out, const struct explanation *error)
{
    struct texts notes = {0};
    for (size_t i = 0; i < error->notes.count; i++)
        texts_add(&notes, error->notes.items[i]);
    texts_add(&notes, error->reproduce);
    fprintf(out, "{\"line\": %" PRIu32, error->line);
    write_json_text(out, "message", error->message);
    write_json_text(out, "kind", error->kind);
    write_json_texts(out, "notes", &notes);
    if (error->cause) {
        fprintf(out, ", \"cause\": {\"message\": %s", json_string(error->cause));
        write_json_bool(out, "sure", error->is_sure);
        fputs(", \"places\": [", out);
        for (size_t i = 0; i < error->place_count; i++) {
            const struct source_line *place = &error->places[i];
            fprintf(out, "%s{\"function\": %s, \"line\": %" PRIu32 ", \"file\": %s}",
                    place > error->places ? ", " : "", json_string(place->function), place->line,
                    json_string(source_file(place)));
        }
        fputs("]}", out);
    }
    fputc('}', out);
}

static void write_json_trace(FILE *out, const struct result *result, const struct result *libc,
                             const struct saved_trace *saved)
{
    const double ops = (double)result->trace->count;
    fprintf(out, "  {\"name\": %s", json_string(file_name(result->trace->real_path)));
    write_json_bool(out, "valid", result->valid);
    write_json_number(out, "util", result->util);
    if (saved && saved->was_valid && result->valid)
        write_json_number(out, "util_change", util_change(saved, result));
    write_json_number(out, "ops", ops);
    write_json_number(out, "secs", result->secs);
    write_json_number(out, "kops", ops / result->secs / 1000);
    write_json_number(out, "libc_kops", libc ? ops / libc->secs / 1000 : NAN);
    if (!isnan(result->reads)) {
        write_json_number(out, "accesses", result->reads + result->writes);
        write_json_number(out, "reads", result->reads);
        write_json_number(out, "writes", result->writes);
    }
    if (result->trace->is_giant)
        write_json_number(out, "giant_shift", result->trace->giant_shift);
    if (result->trace->is_cut_short)
        write_json_bool(out, "cut_short", true);
    if (result->skipped)
        write_json_text(out, "skipped", result->skipped);
    if (result->placements) {
        const struct waste waste = waste_measure(result);
        waste_write_json(out, &waste, result);
    }
    write_json_text(out, "checksum", trace_checksum(result->trace));
    write_json_text(out, "path", result->trace->real_path);
    fputs(", \"error\": ", out);
    if (result->valid)
        fputs("null", out);
    else
        write_error(out, &result->error);
    fputc('}', out);
}

static void write_warnings(FILE *out, const struct findings *findings)
{
    struct texts texts = {0}, doubts = {0};
    for (size_t i = 0; i < findings->warnings.count; i++) {
        const struct warning *warning = &findings->warnings.items[i];
        const char *name = findings->suite->traces[warning->trace_index].name;
        const char *text = warning->line ? format_text("%s, line %" PRIu32 ": %s", name,
                                                       warning->line, warning->text)
                                         : warning->text;
        texts_add(&texts, text);
        texts_add(&doubts, warning->casts_doubt ? text : NULL);
    }
    write_json_texts(out, "warnings", &texts);
    write_json_texts(out, "conditions", &findings->warnings.conditions);
    write_json_texts(out, "doubts", &doubts);
    if (findings->warnings.ilp32_failure)
        write_json_text(out, "ilp32_failure", findings->warnings.ilp32_failure);
}

void write_json(FILE *out, const struct findings *findings)
{
    const struct verdict *verdict = &findings->verdict;
    const struct totals *totals = &verdict->totals;
    fprintf(out, "{\"course\": %s", json_string(course.name));
    if (*course.source) {
        write_json_text(out, "course_source", course.source);
        write_json_text(out, "assumed", course.assumed);
    }
    write_json_text(out, "trace_dir", findings->suite->dir);
    write_json_bool(out, "stand_ins", findings->suite->has_stand_ins);
    write_json_texts(out, "missing_traces", &findings->suite->missing);
    write_json_text(out, "allocator", build.source);
    write_json_text(out, "mmflags", build.flags);
    write_json_texts(out, "settings", &findings->settings);
    write_json_bool(out, "valid", totals->valid_count == totals->count);
    write_json_number(out, "util", totals->util);
    write_json_number(out, "kops", totals->throughput / 1000);
    write_json_number(out, "speed_over_libc", verdict->speed_over_libc);
    write_json_bool(out, "emulated", *build.emulator);
    write_json_number(out, "cap_kops", verdict->score.cap / 1000);
    write_json_number(out, "score", verdict->score.net);
    write_json_number(out, "score_spread", verdict->score.spread);
    write_json_number(out, "deduction", verdict->score.deduction);
    write_json_number(out, "graded_score", verdict->score.graded);
    write_json_number(out, "pointer_bytes", (double)findings->pointer_bytes);
    write_warnings(out, findings);
    if (findings->changes.traces)
        write_json_texts(out, "baseline_notes", &findings->changes.differences);
    write_lost_points(out, &findings->points);
    fputs(", \"traces\": [\n", out);
    for (size_t i = 0; i < totals->count; i++) {
        write_json_trace(out, &verdict->mm[i], verdict->libc ? &verdict->libc[i] : NULL,
                         findings->changes.traces ? &findings->changes.traces[i] : NULL);
        fputs(i + 1 < totals->count ? ",\n" : "\n", out);
    }
    fputs("]}\n", out);
}
