/*
 * watch.h - Runs a trace in the instrumented form of the allocator, which logs what it does, and
 * reads the heap from that.
 */
#ifndef WATCH_H
#define WATCH_H

#include "driver/run/run.h"
#include "driver/watch/log.h"

/* ---- watcher.c ---- */

struct watch {
    const struct trace *trace;
    const struct allocator *allocator;
    const struct watch_log *log;
    struct outcome outcome;
    struct shared memory;
};

/*
 * Runs `trace` as `result` was run, up to the end of `last_pass`. Returns false if the instrumented
 * form was not built, or cannot start. It changes no verdict.
 */
bool watch_trace(struct watch *watch, const struct result *result, const struct trace *trace,
                 enum pass last_pass, enum watch_mode mode);

bool watch_log_is_full(const struct watch *watch);
void watch_destroy(struct watch *watch);

/* Has a run needed the watcher, and not got it? */
bool watcher_is_missing(void);

/* ---- line_scores.c: a number for each of some lines of the allocator ---- */

struct line_score {
    struct source_line place;
    double score;
};

struct line_scores {
    struct line_score *all;
    size_t count;
};

/* 0 for a line that has none. */
double score_of(const struct line_scores *scores, const struct source_line *place);

/* Does nothing if the place is not the allocator's. */
void set_score(struct line_scores *scores, const struct source_line *place, double score);
void add_score(struct line_scores *scores, const struct source_line *place, double score);

/* The first of those with the highest score. Its line is 0 if none has more than `least`. */
struct line_score best_score(const struct line_scores *scores, double least);

/* ---- shadow.c ---- */

/* A block as the program has it. */
struct payload {
    uint64_t address; /* 0 for none */
    size_t size;
    int32_t id;
};

#define GLOBAL_WORDS 4096

struct shadow {
    const struct watch *watch;
    const struct event *next, *end;
    uint64_t heap, top; /* the addresses of its first byte and of the one after its last */

    /* The call in progress, or else the last one. */
    const struct event *call, *init; /* its EVENT_CALL, and that of the latest mm_init */
    const struct request *request;   /* NULL in mm_init */
    struct payload given, returned;
    struct payload *live; /* by slot; without `given`, and with `returned` */

    size_t capacity;
    unsigned char *bytes;
    uint32_t *writers;
    struct global_word {
        uint64_t address;
        unsigned char bytes[4];
        uint32_t writer;
    } * globals;
};

struct shadow shadow_new(const struct watch *watch);
void shadow_discard(struct shadow *shadow);

/* Applies the next event and returns it, or returns NULL at the end. */
const struct event *shadow_step(struct shadow *shadow);

/* The same up to the end of the next call, or of the log. Returns false if nothing was left. */
bool shadow_finish_call(struct shadow *shadow);

bool in_heap(const struct shadow *shadow, uint64_t address);
uint64_t shadow_value(const struct shadow *shadow, uint64_t address, size_t size);

/* The allocator's last write to a word. NULL if there is none, or the program's is later. */
const struct event *shadow_writer(const struct shadow *shadow, uint64_t address);
bool holds_program_data(const struct shadow *shadow, uint64_t address);

/* The live payload that shares a byte with the range, or NULL. */
const struct payload *payload_at(const struct shadow *shadow, uint64_t address, size_t size);

bool event_writes(const struct event *event);
bool event_touches(const struct event *event, uint64_t address, size_t size);

/* ---- layout.c ---- */

#define MAX_LINKS 3

/*
 * How an allocator lays out its blocks, as learned from watching it.
 *
 *     | header | payload, or links ...        | footer |
 *              ^ a block is known by this address
 */
struct layout {
    bool has_tags;
    size_t tag_size;
    size_t tag_offset;  /* from the header up to the payload */
    size_t size_bias;   /* what the size in a tag leaves out */
    uint64_t first;     /* the lowest block */
    bool has_flag;      /* bit 0 of a tag tells allocated blocks from free ones */
    bool flag_is_free;  /* it is set in the free ones */
    bool has_prev_flag; /* bit 1 says that the block before is allocated */
    bool has_footers;
    bool has_third_flag; /* bit 2, with which the smallest free blocks do without a footer */

    size_t link_count, link_size;
    size_t link_offsets[MAX_LINKS]; /* from the payload */
    bool has_trees;                 /* a block may have two links, and neither has a link back */
    bool has_rings;                 /* a block alone on its list links to itself */
    uint64_t link_base;             /* added to a link that is not 0, it gives a block */
};

struct layout learn_layout(const struct watch *watch);

/* ---- walk.c ---- */

struct heap_block {
    uint64_t address, header, footer; /* of its payload, and of its two tags */
    size_t size;
    uint64_t tag;
    bool is_free;
    const struct event *writer; /* of its header */
    struct payload owner;       /* the live payload that starts here, if any */
    uint64_t listed_by;         /* after follow_lists: the word that leads to it, or 0 */
};

#define MAX_ROOTS 256

/* The blocks that a shadow has at one moment, if a layout is right. */
struct walk {
    const struct shadow *shadow;
    const struct layout *layout;

    struct heap_block *blocks;
    size_t count;
    uint64_t end; /* the block after the last: the epilogue, or where there is no good header */
    bool has_epilogue; /* a header of size 0 is there, at the top of the heap */

    /* Words outside the free blocks that have pointed to one: list heads, or a rover. */
    uint64_t roots[MAX_ROOTS];
    size_t root_count;
};

/* Reads the blocks again, as the shadow has them now. */
void walk_heap(struct walk *walk);

/* The block that has `address` between its header and its end, or NULL. */
struct heap_block *block_around(const struct walk *walk, uint64_t address);
struct heap_block *block_at(const struct walk *walk, uint64_t address);

uint64_t header_address(const struct layout *layout, uint64_t block);
uint64_t size_in_tag(const struct layout *layout, uint64_t tag);
bool tag_says_free(const struct layout *layout, uint64_t tag);
uint64_t tag_of(const struct walk *walk, uint64_t block);
bool footer_agrees(const struct walk *walk, const struct heap_block *block);

/* The address that the link at `word` leads to, or 0 for none. */
uint64_t link_target(const struct walk *walk, uint64_t word);

/* ---- lists.c ---- */

/* Adds the roots that the last call wrote, and sets `listed_by` in each block that they lead to. */
void follow_lists(struct walk *walk);

/* The free block that link number `link` of `block` leads to, or NULL. */
struct heap_block *linked_block(const struct walk *walk, const struct heap_block *block,
                                size_t link);

/* Allocated, and not the program's: a prologue, a table, or a block that was lost. */
bool is_ownerless(const struct heap_block *block);

/* ---- losses.c ---- */

enum loss {
    LOSS_NONE,
    LOSS_NEVER_FREED,   /* mm_free writes nothing */
    LOSS_OWNERLESS,     /* marked as allocated, and not the program's */
    LOSS_UNSPLIT,       /* in a block that is far larger than its request */
    LOSS_NOT_COALESCED, /* free, and next to a free block */
    LOSS_UNLISTED,      /* free, and on no list */
    LOSS_MISSED_FIT,    /* free and large enough, and yet the last call grew the heap */
    LOSS_COUNT,
};

/* What the block's bytes are lost to, if anything. `grew` says if the last call grew the heap. */
enum loss loss_of(const struct walk *walk, const struct heap_block *block, bool grew);

bool is_unsplit(size_t block_size, size_t request_size);

/* The one with the most bytes, or LOSS_NONE if none has more than that. */
enum loss largest_loss(const size_t bytes[LOSS_COUNT]);

#endif
