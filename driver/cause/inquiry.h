/*
 * inquiry.h - The search of one log for the first thing that went wrong. The rules, in
 * *_rules.c, look at the heap as the log is played back. One that is broken fills in the lead.
 *
 * Many sound allocators break some rule harmlessly. So a wrong word counts only if the allocator
 * goes on to read it.
 */
#ifndef INQUIRY_H
#define INQUIRY_H

#include "driver/watch/walk.h"

/* How an event points to a line of source. */
enum pointer {
    ITS_LINE,      /* or the call, where the line is in a small helper */
    ITS_CALL,      /* the call of the function that it is in */
    ITS_CALL_TEST, /* the `if` that led to that call */
    ITS_SIZE,      /* what set a size that the line uses */
    ITS_ADDRESS,   /* what set a pointer that the line uses */
    ITS_MACRO,     /* the definition of a macro that the line uses */
    ITS_TEST,      /* the `if` or loop at, or just after, the line */
    ITS_GUARDED,   /* the statement that this `if` guards */
    ITS_RESET,     /* where mm_init sets, or should set, a global that the line uses */
    ITS_END,       /* the last statement of its function */
    ITS_MINIMUM,   /* the definition of the smallest block size */
    ITS_PREV_CASE, /* the test for a free block before, in the function that coalesces */
    ITS_NEXT_CASE,
};

#define MAX_SUSPECTS 10

struct lead {
    char message[320]; /* follows the name of the first suspect; "" while there is no lead */
    struct suspect {
        const struct event *event;
        enum pointer pointer;
    } suspects[MAX_SUSPECTS]; /* the likeliest first */
    size_t count;
};

#define MAX_ROOTS 256
#define MAX_TRUSTED 64

struct inquiry {
    struct shadow shadow;
    struct layout layout;
    struct walk walk, earlier; /* after this call, and after the one before */
    struct lead lead;

    /* A call that grows the heap goes on to use it, and so hides what it broke. It gets a look
     * between. */
    const struct event *growth;
    uint32_t growing_frame;
    struct lead after_growth;

    /* Words outside the blocks that have pointed to a free block: list heads, or a rover. */
    uint64_t roots[MAX_ROOTS];
    size_t root_count;

    /* An access in this call that is odd but may be harmless, and the code whose such accesses
     * were. */
    struct lead doubt;
    uint32_t trusted[MAX_TRUSTED];
    size_t trusted_count;
};

/* Starts a lead, and returns true so that a rule can `return accuse(...)`. */
PRINTF_LIKE(2) bool accuse(struct lead *lead, const char *format, ...);

/* Adds a suspect. Does nothing if `event` is NULL. */
void suspect(struct lead *lead, const struct event *event, enum pointer pointer);

size_t heap_offset(const struct inquiry *inquiry, uint64_t address);

/* `event` if it is part of the current call. Else NULL. */
const struct event *if_fresh(const struct inquiry *inquiry, const struct event *event);
const struct event *fresh_writer(const struct inquiry *inquiry, uint64_t address);

/* The current call's last event of a kind that touches a range. With a `size` of 0, of any. */
const struct event *last_event(const struct inquiry *inquiry, enum event_kind kind,
                               uint64_t address, size_t size);

/* The next read of a word, if that comes before the allocator writes it again. */
const struct event *next_read(const struct inquiry *inquiry, uint64_t address);

/* Has the log ended in the middle of the current call? */
bool is_cut_short(const struct inquiry *inquiry);

/* Is the word read as it is now: later, or already in this call? */
bool is_used(const struct inquiry *inquiry, uint64_t address);

/* The last event of a kind that the function of `event` made from there on, itself or by a helper.
 */
const struct event *last_beside(const struct inquiry *inquiry, const struct event *event,
                                enum event_kind kind);

/* The rules. Each returns whether it has filled in the lead. */
bool check_access(struct inquiry *inquiry, const struct event *event);    /* before it is applied */
bool check_insertion(struct inquiry *inquiry, const struct event *event); /* after it is applied */
bool check_kept_data(struct inquiry *inquiry);                            /* after each call */
bool check_tags(struct inquiry *inquiry);
bool check_links(struct inquiry *inquiry);
bool check_last_moments(struct inquiry *inquiry); /* when no other rule was broken */
bool check_space(struct inquiry *inquiry);        /* at the end, when the heap ran out */

/* Notes the roots that the current call wrote. */
void find_roots(struct inquiry *inquiry);

/* Sets `is_listed` in each free block that a root leads to. */
void follow_lists(struct inquiry *inquiry);

/* Adds the suspects for a free block that no root leads to. */
void suspect_unlisted(struct inquiry *inquiry, const struct heap_block *block);

#endif
