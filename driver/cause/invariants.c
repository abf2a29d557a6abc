/*
 * invariants.c - Plays a log back until a rule is broken, and blames the events that broke it. Many
 * correct allocators break some rule harmlessly, so a wrong word counts only if the allocator later
 * reads it.
 */
#include "driver/cause/invariants.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/access_rules.h"
#include "driver/cause/analysis.h"
#include "driver/cause/budget.h"
#include "driver/cause/call_rules.h"
#include "driver/cause/link_rules.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/cause/rule.h"
#include "driver/cause/tag_rules.h"
#include "driver/run/outcome.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/line_scores.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define MAX_TRUSTED 64
#define SAME_CALL_EVENTS 5000

/*
 * The first odd access of the current call, and the code whose odd accesses did no harm in earlier
 * calls.
 */
struct oddities {
    const struct rule *rule; /* NULL if there is none */
    struct finding finding;
    uint32_t trusted[MAX_TRUSTED];
    size_t trusted_count;
};

static void note_oddity(struct oddities *oddities, const struct playback *playback)
{
    const struct event *event = playback->shadow.next;
    if (event->kind == EVENT_CALL) {
        if (oddities->rule && oddities->trusted_count < MAX_TRUSTED)
            oddities->trusted[oddities->trusted_count++] = oddities->finding.event->code;
        oddities->rule = NULL;
    }
    if (oddities->rule || event->kind > EVENT_FILL)
        return;
    for (size_t i = 0; i < oddities->trusted_count; i++)
        if (oddities->trusted[i] == event->code)
            return;
    oddities->rule = find_broken_rule(playback, odd_access_rules, &oddities->finding);
}

static bool check_heap(struct playback *playback)
{
    playback_walk_heap(playback);
    const bool has_returned = !is_cut_short(playback), has_tags = playback->layout.has_tags;
    return (has_returned && apply_rules(playback, return_rules)) ||
           (has_tags && apply_rules(playback, tag_rules)) ||
           (has_returned && playback->layout.has_flag && apply_rules(playback, link_rules));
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

/*
 * Checks the heap just after it has grown. The rest of the call uses the new space, and may
 * hide a fault before the usual check sees it.
 */
static void look_between(const struct playback *playback, struct analysis *between)
{
    struct playback aside = *playback;
    aside.analysis = between;
    aside.earlier.blocks = NULL; /* so that the walk gets an array of its own */
    playback_walk_heap(&aside);
    if (!apply_rules(&aside, tag_rules) && aside.layout.has_flag)
        apply_rules(&aside, link_rules);
    walk_free(&aside.walk);
}

/*
 * Adds the lines of `other` to `analysis`, and empties `other`. The one that is the likelier cause
 * gives the words, and the lines of the one that is not count a level less: two, if they are only a
 * late effect.
 */
static void merge(struct analysis *analysis, struct analysis *other, bool is_likelier)
{
    if (other->seen.words && (is_likelier || !analysis->seen.words)) {
        const struct analysis swapped = *analysis;
        *analysis = *other;
        *other = swapped;
    }
    const bool is_effect = other->is_late && !analysis->is_late;
    const double share = level_weight(is_effect ? LEVEL_WEAK : LEVEL_GOOD);
    for (size_t i = 0; other->seen.words && i < other->lines.count; i++) {
        const struct line_score *line = &other->lines.all[i];
        raise_score(&analysis->lines, &line->place, share * line->score);
    }
    analysis->suspects_macros |= other->suspects_macros;
    analysis_clear(other);
}

/* An odd access that came before the broken rule is the likelier cause. */
static void add_oddity(struct playback *playback, const struct oddities *oddities)
{
    struct analysis *whole = playback->analysis, oddity = {.is_late = true};
    const bool is_first = whole->is_late || (playback->earliest_blamed &&
                                             oddities->finding.event <= playback->earliest_blamed);
    playback->analysis = &oddity;
    report_finding(playback, oddities->rule, &oddities->finding);
    playback->analysis = whole;
    merge(whole, &oddity, is_first);
}

/* The failure itself is a late effect if any rule was broken before it. */
static void add_failure(struct playback *playback)
{
    struct analysis *whole = playback->analysis, failure = {.is_late = true};
    const struct event *earliest = playback->earliest_blamed;
    playback->analysis = &failure;
    apply_rules(playback, failure_rules);
    playback->analysis = whole;
    playback->earliest_blamed = earliest;
    merge(whole, &failure, false);
}

/*
 * A call that the log cuts short has crashed or hung, unless the log was simply full. A call that
 * takes half of the log has hung.
 */
static bool has_died(const struct playback *playback)
{
    const struct shadow *shadow = &playback->shadow;
    const struct execution *execution = shadow->execution;
    return shadow->call && is_cut_short(playback) &&
           (!execution_log_is_full(execution) ||
            (size_t)(shadow->end - shadow->call) > execution->log->capacity / 2);
}

static bool has_returned_wrongly(const struct playback *playback)
{
    const struct shadow *shadow = &playback->shadow;
    return shadow->call && shadow->next == shadow->end && shadow->execution->outcome.fault &&
           !execution_log_is_full(shadow->execution) && !shadow->execution->has_filled_heap;
}

/*
 * Plays on until a rule is broken, or to the end. Returns whether one was. `between` gets what was
 * wrong in the middle of the last call.
 */
static bool play_on(struct playback *playback, struct oddities *oddities, struct analysis *between,
                    double limit)
{
    struct shadow *shadow = &playback->shadow;
    const struct event *grown = NULL;
    bool found = false;
    while (!found && shadow->next < shadow->end) {
        if (grown && shadow->next == grown && !is_over_budget(limit))
            look_between(playback, between);
        note_oddity(oddities, playback);
        found = shadow->next->kind <= EVENT_FILL && apply_rules(playback, access_rules);
        const struct event *event = shadow_step(shadow);
        if (event->kind == EVENT_CALL)
            analysis_clear(between);
        else if (event->kind == EVENT_SBRK && shadow->request && playback->layout.has_tags)
            grown = after_growth(playback, event);
        else if (event->kind == EVENT_RETURN && !is_over_budget(limit))
            found = check_heap(playback);
    }
    return found || (has_died(playback) && !is_over_budget(limit) && check_heap(playback));
}

/* Analyses the next call that breaks a rule, or fails. Returns false if there is none. */
static bool find_next(struct playback *playback, struct oddities *oddities, double limit)
{
    const struct shadow *shadow = &playback->shadow;
    struct analysis between = {0};
    playback->earliest_blamed = NULL;
    const bool found = play_on(playback, oddities, &between, limit);
    const bool is_failure = has_died(playback) || has_returned_wrongly(playback);
    if (is_failure && (!found || has_died(playback)))
        add_failure(playback);
    if (!found && !is_failure) {
        analysis_clear(&between);
        return false;
    }
    if (oddities->rule)
        add_oddity(playback, oddities);
    merge(playback->analysis, &between, true);

    /* Any line of the call may be the one that lacks a statement. */
    for (const struct event *event = shadow->call;
         event < shadow->next && event - shadow->call < SAME_CALL_EVENTS; event++)
        if (event->kind != EVENT_LOCAL)
            suspect(playback->analysis, line_of(playback, event), LEVEL_FAINT);
    return true;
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
    const struct source_line place = best_score(&current->lines, 0).place;
    const bool is_early = !playback->shadow.request ||
                          playback->shadow.request == playback->shadow.execution->trace->requests;
    return spectrum && !current->is_late && !is_suspected(spectrum, &place, LEVEL_WEAK) &&
           (is_early || is_suspected(benign, &place, LEVEL_GOOD));
}

void analyze_invariants(struct analysis *analysis, const struct execution *execution,
                        const struct layout *layout, const struct listing *listing,
                        const struct analysis *spectrum)
{
    struct analysis benign = {0};
    struct playback playback;
    playback_open(&playback, execution, layout, listing, analysis);
    struct oddities oddities = {0};
    const double limit = work_done() + RULES_WORK;
    while (playback.shadow.next < playback.shadow.end && find_next(&playback, &oddities, limit) &&
           is_benign(&playback, &benign, spectrum) && !is_over_budget(limit))
        merge(&benign, analysis, false);

    /* The order of trust: a real fault, then a benign one, then what may be only a late effect. */
    merge(analysis, &benign, analysis->is_late);

    /* The spectrum counts for more on a line that ran before the fault. */
    for (const struct event *event = execution->log->events; event < playback.shadow.next; event++)
        if (event->kind == EVENT_BLOCK || event->kind <= EVENT_WRITE)
            raise_score(&analysis->lines, line_of(&playback, event), level_weight(LEVEL_FAINT) / 2);
    playback_close(&playback);
}
