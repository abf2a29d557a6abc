/*
 * remedies.c - A remedy names a technique, and never gives code: this is still the student's lab.
 */
#include "driver/report/remedies.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/text.h"
#include "driver/inspect/habits.h"
#include "driver/inspect/lost_bytes.h"
#include "driver/run/result.h"
#include "driver/watch/layout.h"

#define LEAST_HEADER 4

/* What happens less than once in so many times is not worth advice. */
#define RARELY 10

/* A list may have a head, and a tail or a rover. */
#define ROOTS_OF_ONE_LIST 2

static struct remedy advice(const char *words)
{
    return (struct remedy){words, true};
}

static struct remedy nothing_left(const char *reason)
{
    return (struct remedy){format_text("%s, so there is little to win here.", reason), false};
}

/* "Try A, and B.", or else the reason why there is nothing to try. */
static struct remedy try_each(const struct texts *techniques, const char *reason)
{
    return techniques->count
               ? advice(format_text("Try %s.", texts_join(techniques, ", and ", SIZE_MAX)))
               : nothing_left(reason);
}

static struct remedy for_tags(const struct layout *layout, const struct result *result)
{
    const struct overhead overhead = overhead_of(result, layout);
    if (!overhead.header_bytes)
        return (struct remedy){
            "The driver cannot read the tags of every block, so it has no advice.", false};
    struct texts techniques = {0};
    if (layout->has_allocated_footers)
        texts_add(&techniques, "leaving out the footer of allocated blocks");
    if (overhead.header_bytes > LEAST_HEADER)
        texts_add(&techniques,
                  format_text("a header of less than %zu bytes", overhead.header_bytes));
    if (layout->has_tags && overhead.padded_share * RARELY > 1)
        texts_add(&techniques,
                  format_text("less padding: a request of %zu bytes gets %zu, and %zu would do",
                              overhead.request, overhead.block, overhead.enough));
    if (!techniques.count && !layout->has_tags)
        return (struct remedy){"The driver can read only the headers, so it has no advice.", false};
    return try_each(&techniques, "An allocated block has only a 4-byte header and padding");
}

static struct remedy for_unsplit(const struct habits *habits, const struct lost_bytes *lost)
{
    if (!habits->splits)
        return advice("Try splitting.");
    return advice(lost->is_from_realloc
                      ? "That block comes from realloc. Try splitting off the rest there."
                      : "Other blocks get only a part of a hole. Look at how a size is rounded up, "
                        "and at when a block is not split.");
}

static struct remedy for_growth(const struct habits *habits, const struct lost_bytes *lost)
{
    struct texts techniques = {0};
    /* Only one step can be unused, if the next waits until the top is too small. */
    if ((double)habits->longest_step * RARELY > lost->bytes)
        texts_add(&techniques, "a smaller step");
    if ((double)habits->unused_top * RARELY > lost->bytes ||
        habits->longest_past_free_top > habits->longest_step)
        texts_add(&techniques, "counting the free block at the top");
    return try_each(&techniques, "The heap already grows by little more than a block lacks");
}

static struct remedy for_realloc(const struct habits *habits)
{
    struct texts techniques = {0};
    if (habits->room_after)
        texts_add(&techniques, "growing the block in place, into the free space after it");
    if (habits->room_at_top)
        texts_add(&techniques, "growing the last block in place, with mem_sbrk");
    if (habits->room_before)
        texts_add(&techniques, "moving the block down, into the free space before it");
    if (!techniques.count)
        texts_add(&techniques,
                  "keeping other blocks away from a growing one: it had no room where it lay");
    return try_each(&techniques, NULL);
}

static struct remedy for_fit(const struct habits *habits)
{
    if (habits->worse_fits * RARELY > habits->choices)
        return advice(
            format_text("In %zu of %zu choices that were checked, a smaller hole would have "
                        "done. Try a closer fit.",
                        habits->worse_fits, habits->choices));
    return nothing_left(habits->choices
                            ? "Requests already get the smallest hole that fits, or nearly"
                            : "No request that was checked had a choice of holes");
}

static struct remedy for_search(const struct layout *layout, double reads)
{
    const char *technique = "--profile names the lines.";
    if (layout->list_count > ROOTS_OF_ONE_LIST)
        technique = "The lists are segregated already. Try more size classes, or ending the search "
                    "sooner.";
    else if (layout->link_count && (layout->link_count == 1 || layout->has_back_links))
        technique = "Try a list for each size class.";
    else if (layout->has_flag && !layout->link_count && !layout->may_have_links)
        technique = "Try an explicit or a segregated free list.";
    return advice(format_text("A request reads %.0f words of the heap, which is a long search. %s",
                              reads, technique));
}

static struct remedy for_speed(const struct habits *habits, const struct result *result)
{
    double reads = 0;
    switch (result->placements ? main_cost(result, &reads) : COST_UNKNOWN) {
    case COST_COPYING:
        return advice(
            "Most of its heap accesses copy blocks that realloc moves. Try moving them less "
            "often.");
    case COST_SEARCH:
        return for_search(&habits->layout, reads);
    case COST_ELSEWHERE:
        return advice(
            format_text("A request reads only %.0f words of the heap, so no search is long. "
                        "--profile names the lines that do the most work.",
                        reads));
    default:
        return advice("--profile names the lines that do the most work.");
    }
}

struct remedy remedy_for(enum loss_kind kind, const struct habits *habits,
                         const struct result *result, const struct lost_bytes *lost)
{
    switch (kind) {
    case KIND_TAGS:
        return for_tags(&habits->layout, result);
    case KIND_UNSPLIT:
        return for_unsplit(habits, lost);
    case KIND_GROWTH:
        return for_growth(habits, lost);
    case KIND_MISSED_FIT:
        return advice(lost->is_leak ? "Check that every block is freed."
                                    : "Check that the search can reach that space.");
    case KIND_NOT_COALESCED:
        return advice("Try coalescing them before the heap grows.");
    case KIND_REALLOC:
        return lost->is_leak ? advice("Check that realloc frees the old block.")
                             : for_realloc(habits);
    case KIND_INTERLEAVED:
        return advice(habits->far_ends * RARELY > habits->splits
                          ? "Some blocks already go to the upper end of a hole. Try another border "
                            "between small and large, so that these two sizes are kept apart."
                          : "Try placing small and large blocks apart.");
    case KIND_FIT:
        return for_fit(habits);
    case KIND_SPEED:
        return for_speed(habits, result);
    default:
        return advice("The line above the score says for what.");
    }
}
