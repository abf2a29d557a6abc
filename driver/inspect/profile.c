/*
 * profile.c - Counts an allocator's reads and writes of the heap, and who makes them. A copy or a
 * fill counts once for each 64 bytes. Unlike a time, the count is the same in every run.
 */
#include "driver/inspect/profile.h"

#include <stdint.h>
#include <stdlib.h>

#include "driver/base/util.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/line_scores.h"

static int by_accesses(const void *a, const void *b)
{
    const struct line_score *left = a, *right = b;
    return left->score != right->score ? COMPARE(right->score, left->score)
                                       : COMPARE(left->place.line, right->place.line);
}

static void sort_by_accesses(struct line_scores *scores)
{
    if (scores->count)
        qsort(scores->all, scores->count, sizeof *scores->all, by_accesses);
}

static void add_tallies(struct profile *profile, const struct execution *execution)
{
    const struct tally *tallies = execution->log->tallies;
    uintptr_t offsets[TALLY_COUNT];
    size_t count = 0;
    for (size_t i = 0; i < TALLY_COUNT; i++)
        if (tallies[i].count)
            offsets[count++] = tallies[i].code;
    struct code_place *places = source_lines_find(execution->allocator, offsets, count);
    if (!places)
        return;
    for (size_t i = 0, used = 0; i < TALLY_COUNT; i++)
        if (tallies[i].count)
            add_score(tallies[i].is_function ? &profile->functions : &profile->lines,
                      &places[used++].lines[0], (double)tallies[i].count);
    free(places);
}

void profile_add(struct profile *profile, struct result *result)
{
    struct execution execution;
    if (result->outcome.fault == FAULT_HANG || result->outcome.fault == FAULT_TIME_LIMIT ||
        result->skipped ||
        !execution_record(&execution, result, result->trace, PASS_FIRST_CHECK, LOG_COUNTS))
        return;
    const struct event_log *log = execution.log;
    result->reads = (double)log->reads;
    result->writes = (double)log->writes;
    profile->accesses += log->reads + log->writes;

    add_tallies(profile, &execution);
    sort_by_accesses(&profile->functions);
    sort_by_accesses(&profile->lines);
    execution_free(&execution);
}

void profile_free(struct profile *profile)
{
    line_scores_free(&profile->functions);
    line_scores_free(&profile->lines);
}
