/*
 * rules.c - Plays a log back until a rule is broken, and blames the events that broke it. Many
 * correct allocators break some rule harmlessly, so a wrong word counts only if the allocator later
 * reads it.
 */
#include "driver/cause/rules.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/access_rules.h"
#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/budget.h"
#include "driver/cause/link_rules.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/cause/tag_rules.h"
#include "driver/run/child.h"
#include "driver/run/outcome.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/line_scores.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define MAX_TRUSTED 64

/*
 * Low scores for lines that may lack a statement: those of the call that broke a rule, and all that
 * ran earlier.
 */
#define SAME_CALL_SCORE 0.2
#define EARLIER_SCORE 0.1
#define SAME_CALL_EVENTS 5000

/*
 * A score is multiplied by these: if an earlier fault may have caused it, and if passing traces
 * have the same fault. The last is the spectrum's score under which a line counts as one that
 * passing traces run.
 */
#define EFFECT_SHARE 0.7
#define BENIGN_SHARE 0.9
#define BENIGN_SPECTRUM 0.4

/*
 * The first odd access of the current call, and the code whose odd accesses did no harm in earlier
 * calls.
 */
struct oddities {
    const struct event *access;
    const char *oddity;
    uint32_t trusted[MAX_TRUSTED];
    size_t trusted_count;
};

static void note_oddity(struct oddities *oddities, const struct playback *playback,
                        const struct event *event)
{
    if (event->kind == EVENT_CALL) {
        if (oddities->access && oddities->trusted_count < MAX_TRUSTED)
            oddities->trusted[oddities->trusted_count++] = oddities->access->code;
        oddities->access = NULL;
    }
    const char *oddity = oddities->access ? NULL : oddity_of(playback, event);
    for (size_t i = 0; oddity && i < oddities->trusted_count; i++)
        if (oddities->trusted[i] == event->code)
            return;
    if (oddity) {
        oddities->access = event;
        oddities->oddity = oddity;
    }
}

/*
 * After mem_sbrk, some function writes the tags of the new space. Returns the first event after
 * that function has returned, or NULL.
 */
static const struct event *after_growth(const struct playback *playback, const struct event *event)
{
    const struct shadow *shadow = &playback->shadow;
    while (event < shadow->end && event->frame &&
           !(event->kind == EVENT_WRITE && event->address >= shadow->heap))
        event++;
    const uint32_t frame = event < shadow->end ? outside_helpers(playback, event)->frame : 0;
    while (event < shadow->end && event->frame && event->frame >= frame)
        event++;
    return event < shadow->end && event->frame ? event : NULL;
}

static bool check_heap(struct playback *playback)
{
    playback_walk_heap(playback);
    const bool has_tags = playback->layout.has_tags;
    if (is_cut_short(playback))
        return has_tags && check_tags(playback);
    return check_kept_data(playback) ||
           (has_tags && (check_tags(playback) || check_links(playback)));
}

/*
 * Checks the heap just after it has grown. The rest of the call uses the new space, and may
 * overwrite the wrong tags before the usual check sees them.
 */
static void look_between(const struct playback *playback, struct analysis *between)
{
    struct playback aside = *playback;
    aside.analysis = between;
    aside.earlier.blocks = NULL; /* so that the walk gets an array of its own */
    playback_walk_heap(&aside);
    (void)(check_tags(&aside) || check_links(&aside));
    walk_free(&aside.walk);
}

/*
 * Adds the scores of `other` to `analysis`, and empties `other`. Its sentence replaces the old one
 * only if `share` is 1.
 */
static void merge(struct analysis *analysis, struct analysis *other, double share)
{
    if (other->seen && (share >= 1 || !analysis->seen)) {
        for (size_t i = 0; i < analysis->lines.count; i++)
            analysis->lines.all[i].score *= EFFECT_SHARE;
        analysis->seen = other->seen;
        analysis->is_late = other->is_late;
    }
    if (other->seen) {
        for (size_t i = 0; i < other->lines.count; i++) {
            const struct line_score *line = &other->lines.all[i];
            suspect(analysis, &line->place, share * line->score);
        }
        analysis->suspects_macros |= other->suspects_macros;
    }
    line_scores_free(&other->lines);
    *other = (struct analysis){0};
}

/*
 * Blames the odd access. If it came before the broken rule it is the likelier cause, and counts
 * fully.
 */
static void add_oddity(struct playback *playback, const struct oddities *oddities)
{
    struct analysis *whole = playback->analysis, oddity = {.is_late = true};
    const bool is_first =
        !playback->earliest_blamed || oddities->access <= playback->earliest_blamed;
    playback->analysis = &oddity;
    blame_fully(playback, oddities->access, 0.9);
    blame_inputs(playback, oddities->access, 0.9);
    blame_passer(playback, oddities->access, 1);
    observe(playback, "%s", oddities->oddity);
    playback->analysis = whole;
    merge(whole, &oddity, is_first ? 1 : EFFECT_SHARE);
}

/* Plays on until a rule is broken, or to the end. Returns whether a line was blamed. */
static bool find_next(struct playback *playback, struct oddities *oddities, double deadline)
{
    struct shadow *shadow = &playback->shadow;
    const struct execution *execution = shadow->execution;
    struct analysis between = {0};
    const struct event *grown = NULL;
    bool found = false;
    playback->earliest_blamed = NULL;
    while (!found && shadow->next < shadow->end) {
        if (grown && shadow->next == grown && playback->layout.has_tags && !between.seen)
            look_between(playback, &between);
        note_oddity(oddities, playback, shadow->next);
        found = check_access(playback, shadow->next);
        const struct event *event = shadow_step(shadow);
        if (event->kind == EVENT_CALL) {
            line_scores_free(&between.lines);
            between = (struct analysis){0};
        } else if (event->kind == EVENT_SBRK && shadow->request && charged_seconds() < deadline) {
            grown = after_growth(playback, event);
        } else if (event->kind == EVENT_RETURN && !found && charged_seconds() < deadline) {
            found = check_heap(playback);
        }
    }

    /*
     * A call that the log cuts short has crashed or hung, unless the log was simply full. A call
     * that takes half of the log has hung.
     */
    const bool has_died = shadow->call && is_cut_short(playback) &&
                          (!execution_log_is_full(execution) ||
                           (size_t)(shadow->end - shadow->call) > execution->log->capacity / 2);
    found = found || (has_died && check_heap(playback));
    const struct event *earliest = playback->earliest_blamed;
    playback->analysis->is_late = !found;
    if (has_died)
        check_last_moments(playback, found ? 0.5 : 1);
    playback->earliest_blamed = earliest;
    const bool has_failed =
        shadow->call && (found || has_died || execution->outcome.fault > FAULT_NULL);
    if (oddities->access && has_failed)
        add_oddity(playback, oddities);
    merge(playback->analysis, &between, has_failed);
    for (const struct event *event = shadow->call; has_failed && event < shadow->next; event++)
        if (event->kind != EVENT_LOCAL && event - shadow->call < SAME_CALL_EVENTS)
            suspect(playback->analysis, line_of(playback, event), SAME_CALL_SCORE);
    return has_failed && playback->analysis->seen;
}

/*
 * A fault is benign if passing traces have it too. That is likely if the spectrum does not suspect
 * its line, and it comes at the start of the trace, which all traces share, or has been benign
 * before.
 */
static bool is_benign(const struct playback *playback, const struct analysis *benign,
                      const struct analysis *spectrum)
{
    const struct analysis *current = playback->analysis;
    const struct line_score best = best_score(&current->lines, 0);
    const bool is_early = !playback->shadow.request ||
                          playback->shadow.request == playback->shadow.execution->trace->requests;
    return spectrum && !current->is_late &&
           score_of(&spectrum->lines, &best.place) < BENIGN_SPECTRUM &&
           (is_early || score_of(&benign->lines, &best.place) >= BENIGN_SHARE * best.score);
}

void analyze_rules(struct analysis *analysis, const struct execution *execution,
                   const struct layout *layout, const struct listing *listing,
                   const struct analysis *spectrum)
{
    struct analysis current = {0}, benign = {0};
    struct playback playback;
    playback_open(&playback, execution, layout, listing, &current);
    struct oddities oddities = {0};
    const double deadline = charged_seconds() + search_budget.rules_secs;
    while (playback.shadow.next < playback.shadow.end &&
           find_next(&playback, &oddities, deadline) && is_benign(&playback, &benign, spectrum))
        merge(&benign, &current, BENIGN_SHARE);
    for (const struct event *event = execution->log->events; event < playback.shadow.next; event++)
        if (event->kind == EVENT_BLOCK || event->kind <= EVENT_WRITE)
            suspect(analysis, line_of(&playback, event), EARLIER_SCORE);

    /* The order of trust: a real fault, then a benign one, then what may be only a late effect. */
    if (!current.is_late)
        merge(analysis, &current, 1);
    merge(analysis, &benign, analysis->seen ? BENIGN_SHARE : 1);
    merge(analysis, &current, analysis->seen ? EFFECT_SHARE : 1);
    playback_close(&playback);
}
