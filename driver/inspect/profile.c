/*
 * profile.c - Counts an allocator's reads and writes of the heap, and who makes them. A copy or a
 * fill counts once for each 64 bytes. Unlike a time, the count is the same in every run.
 */
#include "driver/inspect/inspect.h"

static void add_spot(struct hot_spots *spots, const struct source_line *place, uint64_t accesses)
{
    size_t i = 0;
    while (i < spots->count && (spots->all[i].place.line != place->line ||
                                strcmp(spots->all[i].place.file, place->file) != 0))
        i++;
    if (i == spots->count) {
        spots->all = with_room(spots->all, spots->count++, &spots->capacity, sizeof *spots->all);
        spots->all[i] = (struct hot_spot){*place, 0};
    }
    spots->all[i].accesses += accesses;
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

    uintptr_t *offsets = xcalloc(TALLY_COUNT, sizeof *offsets);
    size_t count = 0;
    for (const struct tally *tally = log->tallies; tally < log->tallies + TALLY_COUNT; tally++)
        if (tally->count)
            offsets[count++] = tally->code;
    struct code_place *places = source_lines_find(watch.program, offsets, count), *place = places;
    for (const struct tally *tally = log->tallies; places && tally < log->tallies + TALLY_COUNT;
         tally++)
        if (tally->count && place++->lines[0].line)
            add_spot(tally->is_function ? &profile->functions : &profile->lines, place[-1].lines,
                     tally->count);
    free(places);
    free(offsets);
    watch_destroy(&watch);
}

static int by_accesses(const void *a, const void *b)
{
    const struct hot_spot *left = a, *right = b;
    if (left->accesses != right->accesses)
        return left->accesses < right->accesses ? 1 : -1;
    return (left->place.line > right->place.line) - (left->place.line < right->place.line);
}

void profile_sort(struct profile *profile)
{
    if (profile->functions.count)
        qsort(profile->functions.all, profile->functions.count, sizeof(struct hot_spot),
              by_accesses);
    if (profile->lines.count)
        qsort(profile->lines.all, profile->lines.count, sizeof(struct hot_spot), by_accesses);
}

void profile_destroy(struct profile *profile)
{
    free(profile->functions.all);
    free(profile->lines.all);
}
