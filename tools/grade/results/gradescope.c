/* gradescope.c - Gradescope's results.json. */
#include "tools/grade/results/results.h"

#define OUTPUT_SIZE 8192

/* Without this, Gradescope reads an output as HTML. */
#define AS_TEXT ", \"output_format\": \"text\""

static void print_test(const char *name, bool passed, const char *output)
{
    fputs("  {\"name\": ", stdout);
    write_json_string(stdout, name);
    printf(", \"status\": \"%s\", \"output\": ", passed ? "passed" : "failed");
    write_json_string(stdout, output);
    fputs(AS_TEXT "}", stdout);
}

static void print_trace_test(const struct json *trace)
{
    const struct json *error = json_member(trace, "error");
    char output[OUTPUT_SIZE] = "";
    if (!json_is_true(trace, "valid"))
        append_text(output, sizeof output, "Line %s: %s", json_text(error, "line"),
                    json_text(error, "message"));
    if (*json_text(trace, "util"))
        append_text(output, sizeof output, "Utilization %.1f%%", 100 * json_number(trace, "util"));
    if (*json_text(trace, "kops"))
        append_text(output, sizeof output, ", %.0f Kops", json_number(trace, "kops"));
    append_text(output, sizeof output, "%s", json_text(trace, "skipped"));
    for (const struct json *note = json_first(error, "notes"); note; note = note->next)
        append_text(output, sizeof output, "\n%s", note->text);
    print_test(json_text(trace, "name"), json_is_true(trace, "valid"), output);
}

/* fmax makes 0 of what was not measured. */
void print_gradescope(const struct json *result, const char *feedback)
{
    const double score = fmax(json_number(result, "graded_score"), 0);
    printf("{\"score\": %.0f,\n \"output\": ", score);
    write_json_string(stdout, feedback);
    puts(AS_TEXT ",\n \"tests\": [");
    if (!result)
        print_test("mm.c is there, compiles and keeps the rules", false, feedback);
    for (const struct json *trace = json_first(result, "traces"); trace; trace = trace->next) {
        print_trace_test(trace);
        fputs(trace->next ? ",\n" : "", stdout);
    }
    /* A few valid traces must not win the leaderboard. */
    printf("],\n \"leaderboard\": [{\"name\": \"Score\", \"value\": %.2f},\n"
           "  {\"name\": \"Utilization\", \"value\": %.2f},\n"
           "  {\"name\": \"Kops\", \"value\": %.0f}]}\n",
           score, fmax(100 * json_number(result, "util"), 0),
           json_is_true(result, "valid") ? fmax(json_number(result, "kops"), 0) : 0);
}
