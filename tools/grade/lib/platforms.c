/* platforms.c - Autolab's last line, and Gradescope's results.json. */
#include "tools/grade/lib/platforms.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "driver/base/json_parser.h"
#include "driver/base/json_writer.h"
#include "driver/base/text.h"
#include "tools/grade/lib/grade.h"

void print_for_autolab(const struct grade *grade, const char *feedback)
{
    printf("%s%s\n", feedback,
           *grade->autolab_line
               ? grade->autolab_line
               : "{\"scores\": {\"Autograded Score\": 0}, \"scoreboard\": [0, 0, 0, 0]}");
}

/* Without this, Gradescope reads an output as HTML. */
#define AS_TEXT ", \"output_format\": \"text\""

static void print_test(const char *name, bool passed, const char *output)
{
    printf("  {\"name\": %s, \"status\": \"%s\", \"output\": %s" AS_TEXT "}", json_string(name),
           passed ? "passed" : "failed", json_string(output));
}

static void print_trace_test(const struct json *trace)
{
    const struct json *error = json_member(trace, "error"), *notes = json_member(error, "notes");
    const char *output = "";
    if (!json_is_true(trace, "valid"))
        EXTEND(output, "Line %s: %s", json_text(error, "line"), json_text(error, "message"));
    if (*json_text(trace, "util"))
        EXTEND(output, "Utilization %.1f%%", 100 * json_number(trace, "util"));
    if (*json_text(trace, "kops"))
        EXTEND(output, ", %.0f Kops", json_number(trace, "kops"));
    EXTEND(output, "%s", json_text(trace, "skipped"));
    for (size_t i = 0; i < notes->count; i++)
        EXTEND(output, "\n%s", notes->items[i].text);
    print_test(json_text(trace, "name"), json_is_true(trace, "valid"), output);
}

/* There is no JSON if no trace was run. fmax makes 0 of what was not measured. */
void print_for_gradescope(const struct grade *grade, const char *feedback)
{
    struct json *result = json_parse(grade->json);
    const struct json *traces = json_member(result, "traces");
    const double score = fmax(json_number(result, "graded_score"), 0);
    printf("{\"score\": %.0f,\n \"output\": %s" AS_TEXT ",\n \"tests\": [\n", score,
           json_string(feedback));
    if (!result)
        print_test("mm.c is there, compiles and keeps the rules", false, feedback);
    for (size_t i = 0; i < traces->count; i++) {
        const struct json *trace = &traces->items[i];
        fputs(trace > traces->items ? ",\n" : "", stdout);
        print_trace_test(trace);
    }
    /* A few valid traces must not win the leaderboard. */
    printf("],\n \"leaderboard\": [{\"name\": \"Score\", \"value\": %.2f},\n"
           "  {\"name\": \"Utilization\", \"value\": %.2f},\n"
           "  {\"name\": \"Kops\", \"value\": %.0f}]}\n",
           score, fmax(100 * json_number(result, "util"), 0),
           json_is_true(result, "valid") ? fmax(json_number(result, "kops"), 0) : 0);
    json_free(result);
}
