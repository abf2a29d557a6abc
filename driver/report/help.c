/* help.c - The text of -h and --course. */
#include "driver/report/help.h"

#include <stdio.h>

#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"

static const char help[] = USAGE_LINE
    "Replays traces through the allocator, and scores its use of space and time.\n"
    "\nTraces\n"
    "  -f FILE           use this trace; same as naming it without -f\n"
    "  -t DIR            the trace folder\n"
    "  --perturb SEED    scale all request sizes by a seeded factor, 5 to 20% from 1\n"
    "\nOutput\n"
    "  --course          print the rules of the course that this driver was built for\n"
    "  --version         print malloclab's version\n"
    "  -v                print a row for each trace\n"
    "  -V                also print progress\n"
    "  -l                time libc's malloc too\n"
    "  -a                leave out the team\n"
    "  -g                end with the lines that the course's grader reads\n"
    "  -A                end with Autolab's JSON line\n"
    "  --json            print one JSON object and nothing else\n"
    "  --save-json OUT   write that object to a file, beside the usual output\n"
    "  --baseline FILE   show what has changed since the run that is saved in FILE\n"
    "  --time-only       make no checks: to time again an allocator that has passed them\n"
    "  --calibrate       cap throughput at this machine's libc, not the course's constant\n"
    "  --min-score N     exit 1 below this score\n"
    "\nLimits\n"
    "  -s SECS           time limit for each trace\n"
    "  --total-secs N    time limit for all traces together\n"
    "  --clock-secs N    the same by the clock, however busy the machine is\n"
    "  --max-heap SIZE   heap limit, such as 64M\n"
    "  --confine         keep the allocator from files and other processes, as the graders do\n"
    "\nFinding a bug\n"
    "  -c FILE           check this trace for correctness only\n"
    "  --stress          check random traces, and edge cases such as NULL, size 0 and a full heap\n"
    "  --strict          give no second try under the course's conditions\n"
    "  --no-cause        do not look for the line of the bug\n"
    "  -D, --check       between requests, call mm_checkheap or mm_check, and verify every "
    "payload\n"
    "  --steps           print the blocks, tags and links after each request of a short trace\n"
    "  --shrink OUT.rep  write the smallest trace found that fails in the same way\n"
    "  --no-fork         stay in one process, for gdb and valgrind\n"
    "  --break LINE      stop in gdb before this line of the trace; implies --no-fork\n"
    "\nFinding the space and the time\n"
    "  --waste           print where the points went; for one trace, also where the bytes were\n"
    "  --map OUT.html    draw the heap over time\n"
    "  --profile         count heap reads and writes, and name the lines that make most of them\n";

static const char level_help[] = "\nIn this course\n"
                                 "  -v N              takes a level: 0, 1 (the default) or 2\n"
                                 "  -d N              0 or 1: the usual checks; 2: same as -D\n"
                                 "  -p                print the checkpoint score\n";

static const char cmu_help[] = "  -C                the same\n"
                               "  -T                put tabs between the table's columns\n";

void print_help(FILE *out)
{
    fputs(help, out);
    if (course_descends_from_cmu())
        fputs(level_help, out);
    if (course_is_newer_cmu())
        fputs(cmu_help, out);
}

void print_course_source(FILE *out)
{
    const struct formula *formula = &course.formula;
    size_t count = 0;
    while (course.traces[count])
        count++;
    if (*course.source)
        fprintf(out,
                "Course: from %s (%s; %zu-byte alignment, %.10g MiB, %zu traces, %g/%g, cap %.0f "
                "Kops%s)\n",
                printable(course.source), course.name, course.alignment,
                (double)course.max_heap / (1 << 20), count, course.points * formula->util_weight,
                course.points * (1 - formula->util_weight), formula->throughput.high / 1000,
                course.is_unoptimised ? ", no -O" : "");
    if (*course.assumed)
        fprintf(out, "Assumed: %s.\n", printable(course.assumed));
}

void print_course(FILE *out)
{
    print_course_source(out);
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
