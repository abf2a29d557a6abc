/* json_report.c - The results as JSON. docs/mdriver.md lists the keys. */
#include "driver/report/report.h"
#include "driver/run/allocator.h"

static void write_error(FILE *out, const struct explanation *error)
{
    fprintf(out, "{\"line\": %" PRIu32 ", \"message\": ", error->line);
    write_json_string(out, error->message);
    fprintf(out, ", \"kind\": \"%s\"", error->kind);
    struct texts notes = {0};
    for (size_t i = 0; i < error->notes.count; i++)
        texts_add(&notes, error->notes.items[i]);
    texts_add(&notes, error->reproduce);
    write_json_texts(out, "notes", &notes);
    free(notes.items);
    if (error->cause) {
        fputs(", \"cause\": {\"message\": ", out);
        write_json_string(out, error->cause);
        fprintf(out, ", \"sure\": %s, \"places\": [", error->is_sure ? "true" : "false");
        for (size_t i = 0; i < error->place_count; i++) {
            fprintf(out, "%s{\"function\": ", i ? ", " : "");
            write_json_string(out, error->places[i].function);
            fprintf(out, ", \"line\": %" PRIu32 ", \"file\": ", error->places[i].line);
            write_json_string(out, source_file(&error->places[i]));
            fputc('}', out);
        }
        fputs("]}", out);
    }
    fputc('}', out);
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
    if (!isnan(result->reads)) {
        write_json_number(out, "accesses", result->reads + result->writes);
        write_json_number(out, "reads", result->reads);
        write_json_number(out, "writes", result->writes);
    }
    if (result->trace->is_giant)
        write_json_number(out, "giant_shift", result->trace->giant_shift);
    if (result->skipped) {
        fputs(", \"skipped\": ", out);
        write_json_string(out, result->skipped);
    }
    if (result->placements) {
        const struct waste waste = waste_measure(result);
        fputs(", \"waste\": ", out);
        waste_write_json(out, &waste, result);
    }
    fputs(", \"path\": ", out);
    write_json_string(out, result->trace->path);
    fputs(", \"error\": ", out);
    if (result->valid)
        fputs("null", out);
    else
        write_error(out, &result->error);
    fputc('}', out);
}

static void write_warnings(FILE *out, const struct findings *findings)
{
    struct texts texts = {0};
    for (size_t i = 0; i < findings->warnings.count; i++) {
        const struct warning *warning = &findings->warnings.items[i];
        texts_add(&texts, warning->line
                              ? format_text("%s, line %" PRIu32 ": %s",
                                            findings->verdict.mm[warning->trace_index].trace->name,
                                            warning->line, warning->text)
                              : format_text("%s", warning->text));
    }
    write_json_texts(out, "warnings", &texts);
    write_json_texts(out, "conditions", &findings->warnings.conditions);
    texts_destroy(&texts);
}

void write_json(FILE *out, const struct findings *findings)
{
    const struct verdict *verdict = &findings->verdict;
    const struct totals *totals = &verdict->totals;
    fputs("{\"course\": ", out);
    write_json_string(out, course.name);
    if (*course.source) {
        fputs(", \"course_source\": ", out);
        write_json_string(out, course.source);
        fputs(", \"assumed\": ", out);
        write_json_string(out, course.assumed);
    }
    fputs(", \"trace_dir\": ", out);
    write_json_string(out, findings->suite->dir);
    fprintf(out, ", \"stand_ins\": %s", findings->suite->has_stand_ins ? "true" : "false");
    fputs(", \"allocator\": ", out);
    write_json_string(out, build.source);
    fprintf(out, ", \"valid\": %s", totals->valid_count == totals->count ? "true" : "false");
    write_json_number(out, "util", totals->util);
    write_json_number(out, "kops", totals->throughput / 1000);
    write_json_number(out, "speed_over_libc", verdict->speed_over_libc);
    fprintf(out, ", \"emulated\": %s", *build.emulator ? "true" : "false");
    write_json_number(out, "cap_kops", verdict->score.cap / 1000);
    write_json_number(out, "score", verdict->score.net);
    write_json_number(out, "deduction", verdict->score.deduction);
    write_json_number(out, "graded_score", verdict->score.graded);
    write_json_number(out, "pointer_bytes", (double)findings->pointer_bytes);
    write_warnings(out, findings);
    write_lost_points(out, &findings->points);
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
    const double graded = fmax(verdict->score.graded, 0), index = fmax(verdict->score.index, 0);
    const bool is_cmu = course.style == STYLE_CMU;
    fprintf(out,
            "{\"scores\": {\"Autograded Score\": %.0f}, \"scoreboard\": [%.0f, %.0f, %.0f, %.0f]}",
            graded, is_cmu ? index : graded, is_cmu ? fmax(verdict->score.deduction, 0) : index,
            fmax(totals->throughput / 1000, 0), fmax(100 * totals->util, 0));
}
