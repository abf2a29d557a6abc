/* findings.c - Gathers all that the end of a report shows. */
#include "driver/report/findings.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/json_parser.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/inspect/profile.h"
#include "driver/inspect/steps.h"
#include "driver/inspect/waste.h"
#include "driver/report/lost_points.h"
#include "driver/report/report.h"
#include "driver/report/steps_report.h"
#include "driver/report/warnings.h"
#include "driver/run/allocator.h"
#include "driver/run/child.h"
#include "driver/run/judge.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/second_try.h"
#include "driver/score/changes.h"
#include "driver/score/score.h"

/* The requests that --steps draws. */
#define STEPS_SHOWN 100

/*
 * For the map's zoom: the most blocks with their tags and links, and the requests of a short trace.
 */
#define MAX_PICTURED_BLOCKS 50000
#define PICTURED_REQUESTS 200

static void show_steps(const struct report *report, const struct result *result)
{
    const bool may_get_further =
        !result->valid && !report->options->strict && deserves_second_try(result);
    const struct result shown = may_get_further ? furthest_failure(result) : *result;
    const struct steps_wanted wanted = {.first_requests = STEPS_SHOWN, .most_blocks = SIZE_MAX};
    struct steps steps = steps_take(&shown, &wanted);
    print_steps(report->text, result->trace, other_conditions(&shown.run, &result->run), &steps);
    steps_free(&steps);
}

/* As many pictures of one trace as a page of `trace_count` traces has room for. */
static struct steps steps_for_map(const struct result *result, size_t trace_count)
{
    const size_t share = MAX_PICTURED_BLOCKS / trace_count;
    const bool has_room = result->trace->slot_count < share / 2;
    const struct steps_wanted wanted = {
        .first_requests =
            result->served <= PICTURED_REQUESTS ? PICTURED_REQUESTS : PICTURED_REQUESTS / 5,
        .also = {has_room ? waste_measure(result).peak : 0,
                 has_room && !result->valid ? result->served - 1 : 0},
        .most_blocks = share,
    };
    return steps_take(result, &wanted);
}

/* --waste runs each trace again. A slow allocator in a grader has no time for that. */
static bool has_time_for_waste(const struct judge *judge)
{
    if (charged_seconds() - judge->started <= judge->options->total_secs / 4)
        return true;
    fputs("--waste is left out: too little of --total-secs is left for it.\n", stderr);
    return false;
}

/* Each as the user has typed it. */
static struct texts unusual_settings(const struct options *options)
{
    struct texts settings = {0};
    if (build.is_debug)
        texts_add(&settings, "make debug");
    if (*build.cflags)
        texts_add(&settings, format_text("CFLAGS=%s", build.cflags));
    if (*build.flags)
        texts_add(&settings, format_text("MMFLAGS=%s", build.flags));
    if (*build.sources)
        texts_add(&settings, format_text("MMSRCS=%s", build.sources));
    if (options->perturb)
        texts_add(&settings, format_text("--perturb %" PRIu64, options->perturb_seed));
    if (options->max_heap != course.max_heap)
        texts_add(&settings, format_text("--max-heap %zu", options->max_heap));
    if (options->calibrate)
        texts_add(&settings, "--calibrate");
    if (options->time_only)
        texts_add(&settings, "--time-only");
    return settings;
}

struct findings findings_gather(const struct report *report, const struct judge *judge,
                                const struct verdict *verdict, const struct result *failure,
                                const struct json *baseline)
{
    const struct options *options = report->options;
    const size_t count = judge->suite->count;
    struct findings findings = {
        .verdict = *verdict,
        .warnings = find_warnings(judge),
        .failure = failure,
        .suite = judge->suite,
        .pointer_bytes = judge_pointer_bytes(judge),
        .settings = unusual_settings(options),
    };
    if (baseline)
        findings.changes =
            changes_since(baseline, verdict, &findings.settings, findings.pointer_bytes);
    findings.has_waste = options->waste && has_time_for_waste(judge);
    if (options->map_path)
        findings.steps = new_array(count, sizeof *findings.steps);

    const bool needs_placements = findings.has_waste || options->map_path;
    for (size_t i = 0; i < count; i++) {
        struct result *result = &judge->results[i];
        if (options->steps)
            show_steps(report, result);
        if (options->profile)
            profile_add(&findings.profile, result);
        if (needs_placements)
            result_find_placements(result);
        if (findings.steps && result->placements)
            findings.steps[i] = steps_for_map(result, count);
    }
    if (needs_placements)
        findings.points = rank_lost_points(verdict);
    return findings;
}

void findings_free(struct findings *findings)
{
    for (size_t i = 0; findings->steps && i < findings->suite->count; i++)
        steps_free(&findings->steps[i]);
    free(findings->steps);
    free(findings->changes.traces);
    free(findings->warnings.items);
    profile_free(&findings->profile);
}
