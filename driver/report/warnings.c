/* warnings.c - Puts into words what is wrong with a run but did not fail it. */
#include "driver/report/warnings.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/cause/symptom.h"
#include "driver/input/course.h"
#include "driver/input/suite.h"
#include "driver/run/allocator.h"
#include "driver/run/judge.h"
#include "driver/run/machine.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/run.h"

static const struct {
    const char *name, *need, *advice;
} condition_words[] = {
    [CONDITION_PLAIN_FILL] = {"plain fill",
                              "the course's driver fills each payload with one repeated byte",
                              "It reads a payload as a header or a footer. Read only the boundary "
                              "tags that you wrote. `--strict` finds the line."},
    [CONDITION_BELOW_HEAP] =
        {"readable below the heap", "the course's driver lets it read the bytes below the heap",
         "Put a prologue block before the first block, and stop there. `--strict` finds the line."},
    [CONDITION_ZERO_HEAP] = {"zero heap", "the course's heap starts as all zeros",
                             "It reads a word that it never wrote. Set every list head, link and "
                             "tag before you read it. `--strict` finds the line."},
    [CONDITION_LOW_HEAP] =
        {"low heap", "the heap's addresses fit in 32 bits, as in the course's build",
         "It keeps a pointer in 4 bytes. Store pointers whole, or store offsets into the heap."},
    [CONDITION_ILP32] =
        {"4-byte pointers", "it was built with 4-byte pointers, as in the course's 32-bit build",
         "In 64 bits a pointer, a size_t and a long take 8 bytes. Give them room, or store 4-byte "
         "offsets. `make BITS=x32` builds it this way from the start."},
};

/* An allocator that draws random numbers needs a little more in some replays. */
#define TIMED_HEAP_MARGIN 1.25

#define WARN(warnings, ...) \
    APPEND((warnings).items, (warnings).count, (struct warning){__VA_ARGS__})

static struct warnings minor_warnings(const struct judge *judge)
{
    struct warnings warnings = {0};
    bool overflows = false;
    for (size_t i = 0; i < judge->suite->count; i++) {
        const struct outcome *outcome = &judge->results[i].outcome;
        if (outcome->above_top_line && !warnings.count)
            WARN(warnings,
                 "by this line the allocator had written above the top of the heap, to memory that "
                 "mem_sbrk had not given it",
                 true, i, outcome->above_top_line, .casts_doubt = true);
        overflows |= outcome->calloc_overflows;
    }
    if (overflows)
        WARN(warnings, "mm_calloc returns a block when count * size overflows, not NULL.",
             .is_minor = true);
    if (build.needs_own_header)
        WARN(warnings,
             format_text("%s needs the edited mm.h beside it. A grader will not use that file: "
                         "move your changes into the C file.",
                         printable(build.source)),
             .is_minor = true);
    return warnings;
}

static const char *condition_warning(enum condition condition, const struct result *without)
{
    const char *place = locate_crash(without);
    return format_text(
        "the allocator gets this result only because %s.\n  Without that, at line %" PRIu32
        " of %s: %s%s%s\n  %s",
        condition_words[condition].need, failure_line(without->trace, &without->outcome),
        without->trace->name, describe_failure(&without->run, &without->outcome), place ? ", " : "",
        place ? place : "", condition_words[condition].advice);
}

static const char *ilp32_warning(const struct result *failed)
{
    return format_text("with 4-byte pointers it fails at line %" PRIu32 " of %s, so it scores 0 "
                       "if your course builds with -m32. To see the failure: make BITS=x32",
                       failure_line(failed->trace, &failed->outcome), failed->trace->name);
}

/* If this build cannot try 4-byte pointers, a file that fails here may still pass in its course. */
static bool may_need_untried_width(const struct judge *judge)
{
    return judge->has_failed && !judge->options->strict && !judge->options->no_fork &&
           course.is_ilp32 && judge_pointer_bytes(judge) > 4 && !build.ilp32.plain;
}

/* build.text has no carriage returns, and always ends its last line. */
static bool source_has_changed(void)
{
    size_t size = 0;
    const char *root = *build.source == '/' ? "" : build.root;
    char *now = read_file(format_text("%s/%s", root, build.source), &size);
    if (!now)
        return false;
    const char *then = build.text;
    bool differs = false;
    for (size_t i = 0; i < size && !differs; i++)
        if (now[i] != '\0' && now[i] != '\r')
            differs = now[i] != *then++;
    free(now);
    return differs || then[strspn(then, "\n")] != '\0';
}

/* Graders from `make autolab`, `make gradescope` and `make grade` check the rules. */
static const char *rule_warning(void)
{
    const int length = (int)strcspn(build.broken_rules, "\n");
    if (!length || build.is_profiled) /* A profiler adds calls of its own. */
        return NULL;
    return format_text("%s gives 0, because a rule is broken: %.*s. See `make rules`.",
                       *course.source && !build.is_handout ? "malloclab's grader" : "the grader",
                       length, build.broken_rules);
}

static bool was_stopped_by_the_clock(const struct judge *judge)
{
    for (size_t i = 0; i < judge->suite->count; i++) {
        const struct outcome *outcome = &judge->results[i].outcome;
        if (outcome->is_timer_refused &&
            (outcome->fault == FAULT_HANG || outcome->fault == FAULT_TIME_LIMIT))
            return true;
    }
    return false;
}

/* Each kind is named once. */
static void add_excused_faults(struct warnings *warnings, const struct judge *judge)
{
    bool is_named[2] = {false, false};
    for (size_t i = 0; i < judge->suite->count; i++) {
        const struct result *result = &judge->results[i];
        struct outcome outcome = result->outcome;
        outcome.fault = result->excused;
        if (!outcome.fault || is_named[outcome.heap_exhausted])
            continue;
        is_named[outcome.heap_exhausted] = true;
        WARN(*warnings, .text = format_text(
                            "%s.\n  The course does not test this, but %s.",
                            describe_failure(&result->run, &outcome),
                            outcome.heap_exhausted
                                ? "when the heap runs out a program expects NULL"
                                : "`f -1` is free(NULL), and a program expects it to do nothing"));
    }
}

/* Space and speed are measured in different replays, so an allocator could win each in its own way.
 */
static bool uses_more_heap_when_timed(const struct result *result)
{
    const struct outcome *outcome = &result->outcome;
    return result->valid &&
           (double)outcome->timed_heap_bytes > TIMED_HEAP_MARGIN * (double)outcome->heap_bytes;
}

static void add_doubts(struct warnings *warnings, const struct judge *judge)
{
    for (size_t i = 0; i < judge->suite->count; i++) {
        const struct result *result = &judge->results[i];
        const char *text = NULL;
        if (result->outcome.fault == FAULT_RECORD)
            text = "the allocator writes to the driver's memory, so no result of this run is sure.";
        else if (uses_more_heap_when_timed(result))
            text = format_text("on %s the heap had %zu bytes when its space was measured, and %zu "
                               "when it was timed. Does mm_init reset all state?",
                               result->trace->name, result->outcome.heap_bytes,
                               result->outcome.timed_heap_bytes);
        if (text) {
            WARN(*warnings, .text = text, .casts_doubt = true);
            return;
        }
    }
}

/* What the machine, and not the allocator, may have done to the result. */
static void add_machine_warnings(struct warnings *warnings, const struct judge *judge)
{
    const bool is_timed = !judge->options->check_only && !judge->options->no_fork;
    if (course.heap_makes_calls && is_timed && !*build.emulator && system_calls_are_slow())
        WARN(*warnings,
             .text = "do not trust the speed points. This course's mem_sbrk makes system calls, "
                     "and they are far slower here than on real hardware.");
    if (was_stopped_by_the_clock(judge))
        WARN(*warnings, .text = "this system does not measure processor time, so the time limits "
                                "went by the clock. On a busy machine they end too soon.");
}

struct warnings find_warnings(const struct judge *judge)
{
    struct warnings warnings = minor_warnings(judge);
    for (enum condition each = 0; each < CONDITION_COUNT; each++) {
        if (judge->needs.conditions & WITH(each)) {
            WARN(warnings, .text = condition_warning(each, &judge->needs.without[each]));
            texts_add(&warnings.conditions, condition_words[each].name);
        }
    }
    if (judge->needs.conditions && course.graders_are_strict)
        WARN(warnings, .text = "the graders that malloclab makes for this course give no second "
                               "try. `make handin` shows their verdict.");
    if (judge->ilp32_failure.trace) {
        warnings.ilp32_failure = ilp32_warning(&judge->ilp32_failure);
        WARN(warnings, .text = warnings.ilp32_failure);
    }
    const char *broken_rule = rule_warning();
    if (broken_rule)
        WARN(warnings, .text = broken_rule);
    if (*course.doubt && !judge->options->check_only)
        WARN(warnings, .text = format_text("the course's own driver may give another score: %s.",
                                           course.doubt));
    add_doubts(&warnings, judge);
    add_excused_faults(&warnings, judge);
    if (judge->options->stress && !mm_allocator.realloc)
        WARN(warnings, .text = "the allocator does not define mm_realloc, so that was not tested.");
    add_machine_warnings(&warnings, judge);
    const struct suite *suite = judge->suite;
    if (suite->missing.count)
        WARN(warnings, .text = format_text(
                           "the course's score also counts what is missing in %s: %s",
                           printable(suite->dir), texts_join(&suite->missing, ", ", SIZE_MAX)));
    if (source_has_changed())
        WARN(warnings,
             .text = format_text("%s has changed since this driver was built, so the results and "
                                 "the line numbers are those of the old file. Run `make` again.",
                                 printable(build.source)));
    if (may_need_untried_width(judge))
        WARN(warnings,
             .text = "the course builds with 4-byte pointers, and this build cannot try them.\n"
                     "  If your code needs them, use a plain `make` on Linux with gcc, or `make "
                     "BITS=32`.\n"
                     "  On a Mac, use a Linux container.");
    return warnings;
}
