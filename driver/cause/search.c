#include "search.h"

#include <stdlib.h>

#include "clock.h"
#include "driver/base/arrays.h"

/* After this long, only the end of the log is looked at. */
#define INQUIRY_SECS 1.0

/* An odd access in the same call comes first: what follows it is often only its effect. */
static void add_doubt(struct inquiry *inquiry)
{
    struct lead *lead = &inquiry->lead;
    const struct lead effect = *lead, *doubt = &inquiry->doubt;
    if (!*doubt->message || !effect.count || doubt->suspects[0].event > effect.suspects[0].event ||
        doubt->suspects[0].event->kind != EVENT_READ)
        return;
    *lead = *doubt;
    suspect(lead, effect.suspects[0].event, effect.suspects[0].pointer);
    suspect(lead, doubt->suspects[0].event, ITS_CALL);
    suspect(lead, doubt->suspects[0].event, ITS_MACRO);
    for (size_t i = 1; i < effect.count; i++)
        suspect(lead, effect.suspects[i].event, effect.suspects[i].pointer);
}

static void walk_again(struct inquiry *inquiry)
{
    const struct walk spare = inquiry->earlier;
    inquiry->earlier = inquiry->walk;
    inquiry->walk = spare;
    walk_heap(&inquiry->walk, &inquiry->shadow, &inquiry->layout);
}

static bool check_heap(struct inquiry *inquiry, bool with_rules)
{
    if (!inquiry->layout.has_tags)
        return check_kept_data(inquiry);
    if (!with_rules) {
        find_roots(inquiry);
        return false;
    }
    walk_again(inquiry);
    find_roots(inquiry);
    return check_kept_data(inquiry) || check_tags(inquiry) || check_links(inquiry);
}

/* The innermost function that both events happened in. */
static uint32_t common_frame(const struct event *events, uint32_t a, uint32_t b)
{
    while (a != b) {
        uint32_t *later = a > b ? &a : &b;
        *later = events[*later].frame;
    }
    return a;
}

/* Checks the heap just before `next`, if the function that grew it has returned there. */
static void look_after_growth(struct inquiry *inquiry, const struct event *next)
{
    if (next->kind == EVENT_SBRK && !inquiry->growth) {
        inquiry->growth = next;
    } else if (inquiry->growth && !inquiry->growing_frame && next->kind == EVENT_WRITE &&
               in_heap(&inquiry->shadow, next->address)) {
        inquiry->growing_frame =
            common_frame(inquiry->shadow.watch->log->events, inquiry->growth->frame, next->frame);
    } else if (next->frame && next->frame < inquiry->growing_frame && inquiry->shadow.request &&
               inquiry->layout.has_tags) {
        const struct walk walk = inquiry->walk, earlier = inquiry->earlier;
        inquiry->earlier = walk;
        inquiry->walk = (struct walk){0};
        walk_heap(&inquiry->walk, &inquiry->shadow, &inquiry->layout);
        if (check_tags(inquiry))
            inquiry->after_growth = inquiry->lead;
        free(inquiry->walk.blocks);
        inquiry->walk = walk;
        inquiry->earlier = earlier;
        inquiry->lead = (struct lead){0};
        inquiry->growing_frame = 0;
        inquiry->growth = NULL;
    }
}

static void start_inquiry_call(struct inquiry *inquiry, const struct event *call)
{
    inquiry->doubt = inquiry->after_growth = (struct lead){0};
    inquiry->growth = NULL;
    inquiry->growing_frame = 0;
    if (call->value)
        inquiry->root_count = inquiry->walk.count = 0;
}

struct lead search_log(const struct watch *watch, bool out_of_heap)
{
    struct inquiry *inquiry = xcalloc(1, sizeof *inquiry);
    struct shadow *shadow = &inquiry->shadow;
    inquiry->layout = learn_layout(watch);
    shadow_init(shadow, watch);
    /* A call that the log cuts short leaves the heap half changed. */
    while (out_of_heap && shadow->end > shadow->next && shadow->end[-1].kind != EVENT_RETURN)
        shadow->end--;

    const double deadline = clock_seconds() + INQUIRY_SECS;
    bool found = false, with_rules = watch->log->mode == WATCH_ALL;
    while (!found && shadow->next < shadow->end) {
        if (with_rules)
            look_after_growth(inquiry, shadow->next);
        found = with_rules && check_access(inquiry, shadow->next);
        const struct event *event = shadow_step(shadow);
        found = found || (with_rules && check_insertion(inquiry, event));
        if (event->kind == EVENT_CALL) {
            start_inquiry_call(inquiry, event);
        } else if (event->kind == EVENT_RETURN) {
            found = check_heap(inquiry, with_rules || shadow->end - shadow->next < 2);
            with_rules &= clock_seconds() < deadline;
        }
    }
    /* A call that crashed has often broken a tag first. */
    if (!found && with_rules && inquiry->layout.has_tags && shadow->call && is_cut_short(inquiry)) {
        walk_again(inquiry);
        found = check_tags(inquiry);
    }
    if (inquiry->after_growth.count && (found || is_cut_short(inquiry))) {
        inquiry->lead = inquiry->after_growth;
        found = true;
    }
    if (found)
        add_doubt(inquiry);
    else if (out_of_heap && inquiry->layout.has_tags && inquiry->layout.has_flag)
        found = check_space(inquiry);
    else if (with_rules && !out_of_heap && shadow->call)
        found = check_last_moments(inquiry);

    const struct lead lead = found ? inquiry->lead : (struct lead){0};
    shadow_destroy(shadow);
    free(inquiry->walk.blocks);
    free(inquiry->earlier.blocks);
    free(inquiry);
    return lead;
}
