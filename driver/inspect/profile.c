/*
 * profile.c - Counts an allocator's reads and writes of the heap, and who makes them. A copy or a
 * fill counts once for each 64 bytes. Unlike a time, the count is the same in every run.
 */
#include "driver/inspect/inspect.h"

static int by_accesses(const void *a, const void *b)
{
    const struct line_score *left = a, *right = b;
    return left->score != right->score ? COMPARE(right->score, left->score)
                                       : COMPARE(left->place.line, right->place.line);
}

void profile_add(struct profile *profile, struct result *result)
{
    struct watch watch;
    if (result->outcome.fault == FAULT_HANG || result->outcome.fault == FAULT_TIME_LIMIT ||
        result->skipped ||
        !watch_trace(&watch, result, result->trace, PASS_FIRST_CHECK, WATCH_COUNTS))
        return;
    const struct watch_log *log = watch.log;
    result->reads = (double)log->reads;
    result->writes = (double)log->writes;
    profile->accesses += log->reads + log->writes;

    uintptr_t offsets[TALLY_COUNT];
    size_t count = 0;
    FOR_EACH (tally, log->tallies, TALLY_COUNT)
        if (tally->count)
            offsets[count++] = tally->code;
    const struct code_place *place = source_lines_find(watch.allocator, offsets, count);
    FOR_EACH (tally, log->tallies, place ? TALLY_COUNT : 0)
        if (tally->count)
            add_score(tally->is_function ? &profile->functions : &profile->lines, place++->lines,
                      (double)tally->count);
    if (profile->functions.count)
        qsort(profile->functions.all, profile->functions.count, sizeof(struct line_score),
              by_accesses);
    if (profile->lines.count)
        qsort(profile->lines.all, profile->lines.count, sizeof(struct line_score), by_accesses);
    watch_destroy(&watch);
}
