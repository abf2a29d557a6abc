/*
 * rules.c - The watcher as a witness. It plays a log back until a rule is broken, and blames the
 * events that broke it. Many sound allocators break some rule harmlessly, so a wrong word counts
 * only if the allocator goes on to read it.
 */
#include "driver/cause/inquiry.h"

/* After this long, the heap is looked at only where a call dies. */
#define RULES_SECS 1.0

#define MAX_TRUSTED 64

/* Any line of the call that broke a rule may lack a statement, and so may one that ran earlier. */
#define SAME_CALL_SCORE 0.2
#define EARLIER_SCORE 0.1
#define SAME_CALL_EVENTS 5000

/* What is left of a score when something came before it, and when passing traces have it too. */
#define EFFECT_SHARE 0.7
#define HABIT_SHARE 0.9
#define HABIT_SPECTRUM 0.4

/* The first odd access of the current call, and the code whose odd accesses have done no harm. */
struct doubts {
    const struct event *access;
    const char *oddity;
    uint32_t trusted[MAX_TRUSTED];
    size_t trusted_count;
};

static void note_oddity(struct doubts *doubts, const struct inquiry *inquiry,
                        const struct event *event)
{
    if (event->kind == EVENT_CALL) {
        if (doubts->access && doubts->trusted_count < MAX_TRUSTED)
            doubts->trusted[doubts->trusted_count++] = doubts->access->code;
        doubts->access = NULL;
    }
    const char *oddity = doubts->access ? NULL : oddity_of(inquiry, event);
    for (size_t i = 0; oddity && i < doubts->trusted_count; i++)
        if (doubts->trusted[i] == event->code)
            return;
    if (oddity) {
        doubts->access = event;
        doubts->oddity = oddity;
    }
}

/* The first event after the function that sets the tags of new heap has returned; or NULL. */
static const struct event *after_growth(const struct inquiry *inquiry, const struct event *event)
{
    const struct shadow *shadow = &inquiry->shadow;
    while (event < shadow->end && event->frame &&
           !(event->kind == EVENT_WRITE && event->address >= shadow->heap))
        event++;
    const uint32_t frame = event < shadow->end ? outside_helpers(inquiry, event)->frame : 0;
    while (event < shadow->end && event->frame && event->frame >= frame)
        event++;
    return event < shadow->end && event->frame ? event : NULL;
}

static bool check_heap(struct inquiry *inquiry)
{
    inquiry_look(inquiry);
    const bool has_tags = inquiry->layout.has_tags;
    if (is_cut_short(inquiry))
        return has_tags && check_tags(inquiry);
    return check_kept_data(inquiry) || (has_tags && (check_tags(inquiry) || check_links(inquiry)));
}

/* A call that grows the heap goes on to use it, and so hides what it broke. This looks between. */
static void look_between(const struct inquiry *inquiry, struct testimony *between)
{
    struct inquiry aside = *inquiry;
    aside.testimony = between;
    aside.earlier.blocks = NULL; /* so that the walk gets an array of its own */
    inquiry_look(&aside);
    (void)(check_tags(&aside) || check_links(&aside));
    discard(aside.walk.blocks);
}

/* Adds `other` to `testimony`, and empties it. Its words count only if it is the stronger. */
static void merge(struct testimony *testimony, struct testimony *other, double share)
{
    if (other->seen && (share >= 1 || !testimony->seen)) {
        FOR_EACH (line, testimony->lines.all, testimony->lines.count)
            line->score *= EFFECT_SHARE;
        testimony->seen = other->seen;
        testimony->is_late = other->is_late;
    }
    FOR_EACH (line, other->lines.all, other->seen ? other->lines.count : 0)
        testify(testimony, &line->place, share * line->score);
    testimony->doubts_macros |= other->seen && other->doubts_macros;
    *other = (struct testimony){0};
}

/* What comes first in a call is more likely the cause, and what follows only its effect. */
static void add_doubt(struct inquiry *inquiry, const struct doubts *doubts)
{
    struct testimony *whole = inquiry->testimony, doubt = {.is_late = true};
    const bool is_first = !inquiry->earliest_blamed || doubts->access <= inquiry->earliest_blamed;
    inquiry->testimony = &doubt;
    blame_fully(inquiry, doubts->access, 0.9);
    blame_inputs(inquiry, doubts->access, 0.9);
    blame_passer(inquiry, doubts->access, 1);
    say(inquiry, "%s", doubts->oddity);
    inquiry->testimony = whole;
    merge(whole, &doubt, is_first ? 1 : EFFECT_SHARE);
}

/* Plays on until a rule is broken, or to the end. Returns whether the inquiry has blamed a line. */
static bool find_next(struct inquiry *inquiry, struct doubts *doubts, double deadline)
{
    struct shadow *shadow = &inquiry->shadow;
    const struct watch *watch = shadow->watch;
    struct testimony between = {0};
    const struct event *grown = NULL;
    bool found = false;
    inquiry->earliest_blamed = NULL;
    while (!found && shadow->next < shadow->end) {
        if (grown && shadow->next == grown && inquiry->layout.has_tags && !between.seen)
            look_between(inquiry, &between);
        note_oddity(doubts, inquiry, shadow->next);
        found = check_access(inquiry, shadow->next);
        const struct event *event = shadow_step(shadow);
        if (event->kind == EVENT_CALL)
            between = (struct testimony){0};
        else if (event->kind == EVENT_SBRK && shadow->request && charged_seconds() < deadline)
            grown = after_growth(inquiry, event);
        else if (event->kind == EVENT_RETURN && !found && charged_seconds() < deadline)
            found = check_heap(inquiry);
    }

    /* A log that is only full, in a call like any other, shows nothing at its end. */
    const bool has_died = shadow->call && is_cut_short(inquiry) &&
                          (!watch_log_is_full(watch) ||
                           (size_t)(shadow->end - shadow->call) > watch->log->capacity / 2);
    found = found || (has_died && check_heap(inquiry));
    const struct event *earliest = inquiry->earliest_blamed;
    inquiry->testimony->is_late = !found;
    if (has_died)
        check_last_moments(inquiry, found ? 0.5 : 1);
    inquiry->earliest_blamed = earliest;
    const bool has_failed =
        shadow->call && (found || has_died || watch->outcome.fault > FAULT_NULL);
    if (doubts->access && has_failed)
        add_doubt(inquiry, doubts);
    merge(inquiry->testimony, &between, has_failed);
    for (const struct event *event = shadow->call; has_failed && event < shadow->next; event++)
        if (event->kind != EVENT_LOCAL && event - shadow->call < SAME_CALL_EVENTS)
            testify(inquiry->testimony, line_of(inquiry, event), SAME_CALL_SCORE);
    return has_failed && inquiry->testimony->seen;
}

/*
 * Is the fault one that passing traces have too? They all start as this one does, and most run the
 * lines that the spectrum does not suspect. Such a habit stays one when it comes again.
 */
static bool is_habit(const struct inquiry *inquiry, const struct testimony *habits,
                     const struct testimony *spectrum)
{
    const struct testimony *finding = inquiry->testimony;
    const struct line_score best = best_score(&finding->lines, 0);
    const bool is_early = !inquiry->shadow.request ||
                          inquiry->shadow.request == inquiry->shadow.watch->trace->requests;
    return spectrum && !finding->is_late &&
           score_of(&spectrum->lines, &best.place) < HABIT_SPECTRUM &&
           (is_early || score_of(&habits->lines, &best.place) >= HABIT_SHARE * best.score);
}

void hear_watcher(struct testimony *testimony, const struct watch *watch,
                  const struct layout *layout, const struct listing *listing,
                  const struct testimony *spectrum)
{
    struct testimony finding = {0}, habits = {0};
    struct inquiry inquiry;
    inquiry_open(&inquiry, watch, layout, listing, &finding);
    struct doubts doubts = {0};
    const double deadline = charged_seconds() + RULES_SECS;
    while (inquiry.shadow.next < inquiry.shadow.end && find_next(&inquiry, &doubts, deadline) &&
           is_habit(&inquiry, &habits, spectrum))
        merge(&habits, &finding, HABIT_SHARE);
    for (const struct event *event = watch->log->events; event < inquiry.shadow.next; event++)
        if (event->kind == EVENT_BLOCK || event->kind <= EVENT_WRITE)
            testify(testimony, line_of(&inquiry, event), EARLIER_SCORE);

    /* A habit is still a better lead than a late effect. */
    if (!finding.is_late)
        merge(testimony, &finding, 1);
    merge(testimony, &habits, testimony->seen ? HABIT_SHARE : 1);
    merge(testimony, &finding, testimony->seen ? EFFECT_SHARE : 1);
    shadow_discard(&inquiry.shadow);
}
