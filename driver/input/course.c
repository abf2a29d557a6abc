/* course.c - Questions about the course, and its rules in words. */
#include "driver/input/input.h"

bool course_is_newer_cmu(void)
{
    return course.style == STYLE_CMU || course.style == STYLE_PSU;
}

bool course_descends_from_cmu(void)
{
    return course.style == STYLE_PKU || course_is_newer_cmu();
}

void course_print_source(FILE *out)
{
    const struct formula *formula = &course.formula;
    size_t count = 0;
    while (course.traces[count])
        count++;
    if (*course.source)
        fprintf(out,
                "Course: from %s (%s; %zu-byte alignment, %.10g MiB, %zu traces, %g/%g, cap %.0f "
                "Kops%s)\n",
                course.source, course.name, course.alignment, (double)course.max_heap / (1 << 20),
                count, course.points * formula->util_weight,
                course.points * (1 - formula->util_weight), formula->throughput.high / 1000,
                course.is_unoptimised ? ", no -O" : "");
    if (*course.assumed)
        fprintf(out, "Assumed: %s.\n", course.assumed);
}

void course_print(FILE *out)
{
    course_print_source(out);
    fprintf(out, "Course:     %s\nAlignment:  %zu bytes\nHeap limit: %.10g MiB\n", course.name,
            course.alignment, (double)course.max_heap / (1 << 20));
    if (course.correctness_only) {
        fputs("Score:      100 points for correctness\n", out);
    } else {
        fprintf(out, "Space:      0 to %g points, as mean utilization goes from %g%% to %g%%\n",
                course.points * course.formula.util_weight, 100 * course.formula.util.low,
                100 * course.formula.util.high);
        fprintf(out, "Speed:      0 to %g points, as throughput goes from %g to %g Kops\n",
                course.points * (1 - course.formula.util_weight),
                course.formula.throughput.low / 1000, course.formula.throughput.high / 1000);
    }
    fprintf(out, "Failure:    %s\n",
            course.partial_credit ? "the score is scaled by the share of valid traces"
                                  : "one failed trace makes the score 0");
    if (course.formula.util_floor > 0)
        fprintf(out, "Floor:      the score is 0 under %g%% utilization, or under %g Kops\n",
                100 * course.formula.util_floor, course.formula.throughput_floor / 1000);
    if (course.giant_penalty > 0)
        fprintf(out, "Giant:      to fail a trace with sizes beyond 32 bits costs %g points\n",
                course.giant_penalty);
    if (course.globals_penalty > 0)
        fprintf(out, "Globals:    each 8 bytes over %zu cost a point, up to %g\n",
                course.globals_limit, course.globals_penalty);
    if (course.pass_mark > 0)
        fprintf(out, "Pass mark:  a score under %g is recorded as 0\n", course.pass_mark);
}
