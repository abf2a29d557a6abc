/*
 * mm.c - A segregated-fit allocator with boundary tags, behind stacks of blocks that are ready.
 *
 * BLOCKS. The heap is a row of blocks, and then the top: free space that no block has claimed.
 *
 *     | stub | block | block | block | ... | block | top ... |
 *
 *     allocated   | tag | payload ...                          |
 *     free        | tag | next | back | unused ...   | footer  |
 *
 * A tag is one word: the block's size, and two flags that say whether it and the block before it
 * are free. Only a free block has a footer, its size again. Free neighbours coalesce at once, and a
 * free block next to the top joins the top. These are Knuth's boundary tags, as dlmalloc uses them.
 * A block is known by the offset of its payload from the start of the heap, so a word has 4 bytes,
 * the smallest block 16, and the largest heap 4 GiB. In CMU's lab a word has 8 bytes.
 *
 * BINS. Each free block is in one of 64 lists, by size, and a bitmap says which lists to look at,
 * as in TLSF. The bins are narrow, so the first block that fits is nearly the best. The top is used
 * last, because only it can grow. Korn and Vo call it the wilderness.
 *
 * STACKS. To split and to coalesce is slow, and a size that is freed is often wanted again. So each
 * small size has a stack of blocks that are still tagged as allocated: free pushes, and malloc
 * pops. So has one large size, the "hot" one that was asked for last. Look up Weinstock's Quick
 * Fit, glibc's fast bins, or tcmalloc's thread cache. An empty stack is refilled with a batch,
 * which is longer if more of that size is in use. A batch also keeps the blocks of a size together,
 * so that they leave one hole when they die, and not many.
 *
 * Blocks that wait on a stack are in the way of other sizes, so now and then they are really freed,
 * or flushed. Small ones are flushed by the first request that finds no block ready after a share
 * of the heap was pushed. Hot ones are flushed when another size becomes hot, and before the heap
 * grows. If a program only frees for long, free itself flushes.
 *
 * RUNS. For a request that is a multiple of the alignment, or nearly, the tag costs a whole
 * ALIGNMENT more. Once such a size is common, its stack is refilled from runs: allocated blocks
 * that are cut into equal slots with no tags. They are Bonwick's slabs, and jemalloc's runs. A
 * flush gives each slot back to its run. A few survivors would keep a whole run from other sizes.
 * So if no two live slots touch, the run is dissolved: each becomes a block where it lies.
 *
 *     run         | tag | header | free | free | LIVE | free | free | free | LIVE | free |
 *     dissolved   | tag | free ...       | tag | LIVE | tag | free ... | tag | LIVE |
 *
 * THE PAGE MAP. The word before a slot is another slot's data, so free must know whether a pointer
 * is in a run before it trusts a tag. A run starts anywhere, but ends with the slot that reaches a
 * page boundary. So in each page, the blocks come first, and then the slots of at most one run. The
 * map has where those begin, and which stack is theirs. The idea is Steele's "big bag of pages".
 *
 *     heap    | block |       run       | block | block |  run   |    run    |
 *     pages   |           |           |           |           |           |
 *     map       from 2/3     from 0       none      from 1/2    from 1/4
 *
 * The map, and the tables of bins and stacks, are blocks in the heap. A tiny heap does without
 * them: it has one bin, and any size can be hot.
 *
 * REALLOC resizes a block where it is, or slides it down into a free neighbour, before it copies.
 *
 * To read the code, start at "The interface" and follow the calls upwards. docs/allocator.md has
 * what each mechanism is measured to be worth.
 */
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

#if defined CMU_INTERFACE && CMU_INTERFACE /* CMU's lab since 2016, and Penn State's */
#undef ALIGNMENT
#define ALIGNMENT 16
#define MAX_STEP (INTPTR_MAX / 2) /* of mem_sbrk */
#define MAX_SPAN (1UL << 28)      /* A larger heap gets no new runs, so the map stays small. */
#define READS_ARE_CHECKED true    /* Its driver refuses a read of what was never written. */
#undef memcpy                     /* On macOS these two are macros already. */
#undef memset
#define memcpy mem_memcpy
#define memset mem_memset
typedef uint64_t plain_word_t;
typedef intptr_t step_t;
#else
#include "config.h"
#define MAX_STEP INT_MAX
#define MAX_SPAN (1UL << 31)
#define READS_ARE_CHECKED false
typedef uint32_t plain_word_t;
typedef int step_t;
void mm_checkheap(int verbose);
#endif

#if !defined DRIVER && !defined NO_TEAM /* Some courses' mm.h has no team_t. */
team_t team = {
    "malloclab", /* team name */
    "malloclab", /* first member's name */
    "malloclab", /* first member's id */
    "",          /* second member's name, if any */
    "",          /* second member's id */
};
#endif

void *mm_calloc(size_t count, size_t size);

/* ================================ Tuning ================================ */

/* A search looks at so many blocks of a bin, and one more for each PAGE asked: time against fit. */
#define SCAN_LIMIT 12

/*
 * The tables take about 900 bytes. That is too much for fewer blocks than TABLES_FROM. It is also
 * too much for a TINY_HEAP, until BUSY requests have found no block ready.
 */
#define TABLES_FROM 40
#define TINY_HEAP 12288
#define BUSY 256

/* The largest size with a stack of its own. More stacks are faster, and hold more idle blocks. */
#define SMALL_MAX 256

/* A smaller page allows shorter runs, so fewer idle slots, but makes the map larger. */
#define PAGE 1024

/* The map grows by a quarter and so many pages: fewer holes where it was, against its size. */
#define MAP_SPARE 64

/* A refill is about 1/AHEAD of what its size has in use: fewer refills, against idle blocks. */
#define AHEAD 8

/* The most bytes of a run or a batch, and of a batch of the hot size. */
#define RUN_MAX 3072
#define HOT_MAX 16384

/* A size gets runs once so many of its blocks are in use, and one more for each RUN_MAX of heap. */
#define COMMON 24

/*
 * A flush is due when 1/FLUSH_SHARE of the heap was pushed, and unless the heap is about to grow,
 * FLUSH_MIN bytes more: speed, against free space that is in pieces. While the heap does not grow,
 * each flush adds 1/FLUSH_SHARE of that, so a steady program flushes less and less.
 */
#define FLUSH_SHARE 16
#define FLUSH_MIN 16384

/* A flush stops after about so many blocks: the time of one request, against a larger heap. */
#define FLUSH_LIMIT 1024

/* When so many bytes were pushed, free itself flushes: its speed, against work that is put off. */
#define WAITING_MAX (2 << 20)

/* The heap grows by at least 1/STEP_SHARE of its size and STEP_MIN: fewer calls, against space. */
#define STEP_SHARE 256
#define STEP_MIN 32

/* A block that realloc moves gets at least 1/SLACK larger: fewer copies, against unused bytes. */
#define SLACK 8

/* ================================ Layout and state ================================ */

/* The heap's bytes change type as blocks come and go. This tells the compiler so. */
#define IN_HEAP __attribute__((may_alias))

#ifdef __NO_INLINE__ /* as in a build for a debugger */
#define INLINE static inline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

/* A function kept out of line spares the fast paths around it from saving registers. */
#define OUT_OF_LINE static __attribute__((noinline))
#define ENTRY __attribute__((aligned(64))) /* so that a fast path is fetched in one piece */

typedef plain_word_t IN_HEAP word_t; /* a tag, or a link: an offset, and 0 for none */
typedef uint16_t IN_HEAP demand_t;   /* about how many blocks of one size are in use */

enum { FREE = 1, PREV_FREE = 2, FLAGS = 3 };

#define WORD sizeof(word_t)
#define MIN_BLOCK (4 * WORD)
#define MAX_REQUEST ((size_t)MAX_STEP - 2 * ALIGNMENT)
#define BIN_COUNT 64
#define LEAST_TURNS 3 /* One round of two sizes may be chance. */
#define FULL_CREDIT ((int32_t)(WAITING_MAX / WORD))

/* The start of the payload, while a block is listed. On a stack it has only `next`. */
typedef struct IN_HEAP {
    word_t next, back;
} links_t;

/* The stub is three words. Its `back` takes writes that are never read, and the third is a bin. */
#define STUB_BIN (2 * WORD)
#define FIRST_BLOCK (4 * WORD)

/*
 * A block's class is its size in words, which is even. A slot's class is the size that it would
 * have with a tag and no padding, which is odd. So either holds one word less than its class.
 */
#define CLASS_COUNT ((SMALL_MAX + ALIGNMENT) / WORD + 1)

typedef struct IN_HEAP {
    /* A stack has allocated blocks or slots, each of which holds at least what its class does. */
    word_t stacks[CLASS_COUNT];
    /* A request of i + 1 words goes to the smallest class of blocks, or of slots, that holds it. */
    uint8_t class_for[SMALL_MAX / WORD];
    /* Refills add to a class's demand, and flushes take from it. It is only an estimate. */
    demand_t demand[CLASS_COUNT];
    /* A run is in the list of its class exactly while it has a free slot. */
    word_t runs[CLASS_COUNT / 2];
    /* Every free block is in the bin of its size, and no other block is in any. */
    word_t bins[BIN_COUNT];
} tables_t;

typedef struct IN_HEAP {
    links_t links;        /* in a list of `runs` */
    word_t free;          /* the slots that a flush gave back */
    uint16_t live, count; /* its slots: those in use or on the stack, and all */
} run_t;

#define FIRST_SLOT align_up(sizeof(run_t))

/* A page has a class exactly if a run lies across its end. Else both fields are NO_RUN. */
typedef struct IN_HEAP {
    uint8_t from; /* where slots begin, in PARTs: just after the run's start, or 0 */
    uint8_t class_index;
} page_t;

#define PART (PAGE / 256)
#define NO_RUN 255

_Static_assert(WORD < ALIGNMENT && 2 * PART <= ALIGNMENT, "a slot can be told from a block");

static char *heap;
static size_t top;     /* the block that would be cut from the top next */
static size_t top_end; /* `top` plus the top's size */

static tables_t *tables;   /* only if `small_max` is set */
static uint32_t small_max; /* SMALL_MAX, or 0 while there are no tables */
static uint32_t last_bin;  /* BIN_COUNT - 1, or 0 until then */
static uint32_t misses;    /* the requests that found no block ready, until then */
static size_t bins;        /* the offset of the first bin */
static uint64_t bin_bits;  /* set for each bin that has a block, and for some that had one */

static page_t *page_map;
static size_t map_span; /* the bytes of heap that the map covers */

static int32_t credit;    /* the words that free may still push. A whole flush restores it */
static uint32_t patience; /* a flush is due after so many bytes, even if the heap need not grow */

static size_t hot_size;
static word_t hot_stack;
static size_t other_size; /* the size that was hot before */
static word_t turn_stack; /* a batch of the smaller of those two, if they come by turns */
static uint32_t turns;    /* how often they have done that in a row */
static size_t turns_from; /* the top when they began */

/* These tell the compiler which way to lay out straight. */
INLINE bool likely(bool condition)
{
    return __builtin_expect(condition, true);
}

INLINE bool unlikely(bool condition)
{
    return __builtin_expect(condition, false);
}

INLINE size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

INLINE size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

INLINE size_t align_up(size_t size)
{
    return (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
}

INLINE void *at(size_t offset)
{
    return heap + offset;
}

INLINE size_t offset_of(const void *address)
{
    return (uintptr_t)address - (uintptr_t)heap;
}

INLINE word_t *tag_of(size_t block)
{
    return (word_t *)at(block) - 1;
}

INLINE links_t *links(size_t block)
{
    return at(block);
}

INLINE size_t size_of(size_t block)
{
    return *tag_of(block) & ~(word_t)FLAGS;
}

INLINE size_t block_size_for(size_t request)
{
    return max_size(align_up(request + WORD), MIN_BLOCK);
}

INLINE size_t capacity_of(size_t class_index)
{
    return (class_index - 1) * WORD;
}

/* ================================ Lists and bins ================================ */

INLINE void push(word_t *stack, size_t block)
{
    links(block)->next = *stack;
    *stack = (word_t)block;
}

INLINE void *pop(word_t *stack)
{
    const size_t block = *stack;
    *stack = links(block)->next;
    return at(block);
}

/* A list's root is one word, which serves as the `next` of a block before the first. */
INLINE void list_insert(size_t root, size_t block)
{
    const size_t next = links(root)->next;
    links(block)->next = (word_t)next;
    links(next)->back = (word_t)block;
    links(block)->back = (word_t)root;
    links(root)->next = (word_t)block;
}

INLINE void list_remove(size_t block)
{
    const size_t back = links(block)->back, next = links(block)->next;
    links(back)->next = (word_t)next;
    links(next)->back = (word_t)back;
}

/*
 * Eight bins for each doubling. A float has just that in its top bits: the logarithm, and then the
 * three bits after the size's highest. A count of leading zeros would do too, but is slower on some
 * processors. SMALL_MAX is added first, so that few bins go to the sizes that have stacks.
 */
INLINE size_t bin_of(size_t size)
{
    const union {
        float value;
        uint32_t bits;
    } number = {(float)(int64_t)(size + SMALL_MAX)}, smallest = {SMALL_MAX};
    const size_t bin = (size_t)(number.bits >> 20) - (smallest.bits >> 20);
    if (likely(bin <= last_bin))
        return bin;
    __asm__ volatile(""); /* This keeps the branch. A conditional move would delay the caller. */
    return last_bin;
}

/* Makes `size` bytes at `block` a listed free block. The caller sees to the next block's flag. */
INLINE void bin_insert(size_t block, size_t size)
{
    const size_t bin = bin_of(size);
    *tag_of(block) = (word_t)size | FREE;
    tag_of(block + size)[-1] = (word_t)size;
    list_insert(bins + bin * WORD, block);
    if (unlikely(!(bin_bits >> bin & 1))) /* so that the next search need not wait for `bin` */
        bin_bits |= (uint64_t)1 << bin;
}

/* The bins that may have a block, from that of `size` up. */
INLINE uint64_t bins_from(size_t size)
{
    return bin_bits & ~(uint64_t)0 << bin_of(size);
}

/* The request's own bin may have only smaller blocks. In any later bin, the first one fits. */
INLINE size_t bin_search(size_t size, uint64_t bits)
{
    for (; bits; bits &= bits - 1) {
        size_t block = links(bins + (unsigned)__builtin_ctzll(bits) * WORD)->next;
        if (unlikely(!block))
            bin_bits ^= bits & -bits;
        for (size_t seen = 0; block && seen < SCAN_LIMIT + size / PAGE; seen++) {
            if (likely(*tag_of(block) >= size))
                return block;
            block = links(block)->next;
        }
    }
    return 0;
}

/* The one bin of a tiny heap is short, and has all sizes. There the best fit is worth its time. */
OUT_OF_LINE size_t only_bin_search(size_t size)
{
    size_t best = 0;
    for (size_t block = links(STUB_BIN)->next; block; block = links(block)->next)
        if (*tag_of(block) >= size && (!best || *tag_of(block) < *tag_of(best)))
            best = block;
    bin_bits = links(STUB_BIN)->next != 0;
    return best;
}

/* Returns a free block of at least `size` bytes, or 0. */
INLINE size_t bin_find(size_t size)
{
    return likely(small_max) ? bin_search(size, bins_from(size)) : only_bin_search(size);
}

/* ================================ Splitting and coalescing ================================ */

/*
 * Allocates the first `size` of `total` unlisted bytes at `block`, and frees the rest if it can be
 * a block. What follows them must be allocated, and have PREV_FREE set.
 */
INLINE void *block_split(size_t block, size_t total, size_t size, word_t flags)
{
    if (likely(total - size >= MIN_BLOCK)) {
        *tag_of(block) = (word_t)size | flags;
        bin_insert(block + size, total - size);
    } else {
        *tag_of(block) = (word_t)total | flags;
        *tag_of(block + total) &= ~(word_t)PREV_FREE;
    }
    return at(block);
}

INLINE void *block_take(size_t block, size_t size)
{
    const size_t total = (size_t)*tag_of(block) - FREE;
    list_remove(block);
    return block_split(block, total, size, 0);
}

/* Unlists `next` if it is free. Returns the first allocated block, which gets PREV_FREE. */
INLINE size_t block_absorb(size_t next)
{
    const word_t tag = *tag_of(next);
    if (tag & FREE) {
        list_remove(next);
        return next + tag - FREE;
    }
    *tag_of(next) = tag | PREV_FREE;
    return next;
}

/* Frees the blocks from `start` up to `end`, coalesced with their free neighbours. */
INLINE void span_release(size_t start, size_t end)
{
    if (*tag_of(start) & PREV_FREE) {
        start -= tag_of(start)[-1];
        list_remove(start);
    }
    if (end == top)
        top = start;
    else
        bin_insert(start, block_absorb(end) - start);
}

OUT_OF_LINE void block_release(size_t block)
{
    span_release(block, block + size_of(block));
}

/* Cuts an allocated block in two, and returns the upper part. Returns 0 if that is too small. */
static size_t block_cut(size_t block, size_t size)
{
    const word_t rest = (word_t)(size_of(block) - size);
    if (rest < MIN_BLOCK)
        return 0;
    *tag_of(block) -= rest;
    *tag_of(block + size) = rest;
    return block + size;
}

/* ================================ The top ================================ */

INLINE bool top_has(size_t size)
{
    return size <= top_end - top;
}

INLINE void set_patience(size_t bytes)
{
    patience = (uint32_t)min_size(bytes, WAITING_MAX / 2);
}

/* It fails if the heap would be too large for a link. */
INLINE bool top_grow(size_t bytes)
{
    if (unlikely(bytes > (word_t)-1 - top_end || mem_sbrk((step_t)bytes) == (void *)-1))
        return false;
    top_end += bytes;
    set_patience(top / FLUSH_SHARE + FLUSH_MIN);
    return true;
}

/* Makes a top that is smaller than `size` at least that large, by a whole step. */
INLINE bool top_step(size_t size)
{
    return top_grow(max_size(top + size - top_end, align_up(top_end / STEP_SHARE + STEP_MIN)));
}

static bool top_reserve(size_t size)
{
    return top_has(size) || top_step(size) || top_grow(top + size - top_end);
}

INLINE void *top_take(size_t size)
{
    const size_t block = top;
    top += size;
    *tag_of(block) = (word_t)size;
    return at(block);
}

/* ================================ Runs and the page map ================================ */

/* Notes a run in the map, or with the class NO_RUN, that it is gone. */
INLINE void map_set(size_t run, size_t class_index)
{
    page_t *page = &page_map[run / PAGE], *end = &page_map[(run + size_of(run)) / PAGE];
    for (size_t from = run % PAGE / PART + 1; page < end; from = 0)
        *page++ = (page_t){class_index == NO_RUN ? NO_RUN : (uint8_t)from, (uint8_t)class_index};
}

/* These two take a block or a slot that is below `map_span`. */
INLINE bool is_slot(size_t item)
{
    return (uint8_t)(item / PART) >= page_map[item / PAGE].from;
}

INLINE size_t class_of(size_t item)
{
    size_t if_slot = page_map[item / PAGE].class_index;
    if (READS_ARE_CHECKED && is_slot(item))
        return if_slot;
    /* A branch here is often mispredicted, so make the compiler read both, and then choose. */
    size_t if_block = *tag_of(item) / WORD;
    __asm__("" : "+r"(if_slot), "+r"(if_block));
    return is_slot(item) ? if_slot : if_block;
}

INLINE size_t run_of(size_t slot)
{
    size_t page = slot / PAGE;
    while (page_map[page].from == 0)
        page--;
    return page * PAGE + (page_map[page].from - 1U) * PART;
}

/* Makes each live slot a block, and frees the gaps, unless a slot has no room for a tag. */
OUT_OF_LINE void run_dissolve(size_t block, size_t slot_size)
{
    const run_t *run = at(block);
    const size_t count = run->live ? run->count : 0;
    bool is_free[(RUN_MAX + PAGE) / ALIGNMENT] = {false};
    for (size_t slot = count ? run->free : 0; slot; slot = links(slot)->next)
        is_free[(uint32_t)(slot - block - FIRST_SLOT) / (uint32_t)slot_size] = true;
    for (size_t i = 1; i < count; i++)
        if (!is_free[i - 1] && !is_free[i])
            return;

    list_remove(block);
    map_set(block, NO_RUN);
    for (size_t i = count; i-- > 0;) {
        const size_t live = is_free[i] ? 0 : block_cut(block, FIRST_SLOT + i * slot_size);
        const size_t gap = live ? block_cut(live, block_size_for(slot_size)) : 0;
        if (gap)
            block_release(gap);
    }
    block_release(block);
}

/* ================================ Flushing ================================ */

/* Frees a stack's first block, in one piece with up to `most` that touch it. Counts them. */
INLINE size_t flush_blocks(word_t *stack, size_t most)
{
    size_t start = *stack, end = start + size_of(start), next = links(start)->next, count = 1;
    for (; next && count < most; next = links(next)->next, count++) {
        if (next == end)
            end += size_of(next);
        else if (next + size_of(next) == start)
            start = next;
        else
            break;
    }
    *stack = (word_t)next;
    span_release(start, end);
    return count;
}

/*
 * Gives a stack's first slot back to its run, with the next ones of that run. Counts them, and adds
 * any other slots that it visits to `work`.
 */
INLINE size_t flush_slots(word_t *stack, size_t class_index, size_t *work)
{
    const size_t first = *stack;
    if (first >= map_span || !is_slot(first)) { /* A block may stand in for a slot. */
        block_release(offset_of(pop(stack)));
        return 1;
    }
    const size_t block = run_of(first), size = size_of(block);
    size_t last = first, count = 1;
    for (; links(last)->next - block < size; count++)
        last = links(last)->next;
    *stack = links(last)->next;

    run_t *run = at(block);
    if (!run->free)
        list_insert(offset_of(&tables->runs[class_index / 2]), block);
    links(last)->next = run->free;
    run->free = (word_t)first;

    /* To try costs a walk over the run, so try only when `live` falls below a power of two. */
    const size_t live = run->live - count, changed_bits = run->live ^ live;
    run->live = (uint16_t)live;
    if (changed_bits > live && 2 * live <= run->count) {
        *work += live ? run->count : 0;
        run_dissolve(block, capacity_of(class_index));
    }
    return count;
}

OUT_OF_LINE void flush_large(word_t *stack, size_t limit)
{
    for (size_t work = 0; *stack && work < limit;)
        work += flush_blocks(stack, limit - work);
}

/* If it stops at the limit, the next flush is due at once. */
OUT_OF_LINE void flush_small(size_t limit)
{
    for (size_t index = 0, work = 0; small_max && index < CLASS_COUNT; index++) {
        word_t *stack = &tables->stacks[index];
        while (*stack) {
            if (work >= limit)
                return;
            const size_t count =
                index % 2 ? flush_slots(stack, index, &work) : flush_blocks(stack, limit - work);
            tables->demand[index] -= (demand_t)min_size(count, tables->demand[index]);
            work += count;
        }
    }
    credit = FULL_CREDIT;
    set_patience(patience + FLUSH_MIN / FLUSH_SHARE);
}

/* A large request may flush more blocks: as many as could make room for it. */
INLINE size_t flush_limit_for(size_t size)
{
    return FLUSH_LIMIT + size / MIN_BLOCK;
}

/* A request's own `size` counts as if it were pushed, since a large one has the most to gain. */
INLINE bool flush_is_due(size_t size, bool would_grow)
{
    const size_t pushed = (uint32_t)(FULL_CREDIT - credit) * WORD;
    return pushed + size > (would_grow ? top / FLUSH_SHARE : patience);
}

/* ================================ Allocating a block ================================ */

OUT_OF_LINE size_t find_hole_after_flush(size_t size)
{
    flush_large(&hot_stack, flush_limit_for(size));
    if (flush_is_due(0, true))
        flush_small(flush_limit_for(size));
    return bin_find(size);
}

/* Returns a free block for `size` bytes, or 0 if they must come from the top. It may flush. */
INLINE size_t find_hole(size_t size)
{
    const size_t hole = bin_find(size);
    return !hole && (hot_stack || flush_is_due(0, true)) ? find_hole_after_flush(size) : hole;
}

/* Only when the heap cannot grow does a request go on until every stack is empty. */
OUT_OF_LINE void *allocate_last_resort(size_t size)
{
    flush_large(&hot_stack, SIZE_MAX);
    flush_large(&turn_stack, SIZE_MAX);
    flush_small(SIZE_MAX);
    const size_t hole = bin_find(size);
    return hole ? block_take(hole, size) : top_reserve(size) ? top_take(size) : NULL;
}

OUT_OF_LINE void *grow_and_take(size_t size)
{
    return top_step(size) ? top_take(size) : allocate_last_resort(size);
}

INLINE void *place(size_t hole, size_t size)
{
    return hole ? block_take(hole, size) : top_has(size) ? top_take(size) : grow_and_take(size);
}

/* Returns a new block of at least `size` bytes: from a bin, else the top, else a larger heap. */
OUT_OF_LINE void *allocate(size_t size)
{
    return place(find_hole(size), size);
}

/* ================================ Refilling a stack ================================ */

/* Of `count` pieces from `first` on, puts all but the first on an empty stack. */
INLINE void stack_fill(word_t *stack, size_t first, size_t size, size_t count, bool with_tags)
{
    size_t next = 0;
    for (size_t item = first + (count - 1) * size; item > first; next = item, item -= size) {
        links(item)->next = (word_t)next;
        if (with_tags)
            *tag_of(item) = (word_t)size;
    }
    *stack = (word_t)next;
}

INLINE void add_demand(demand_t *demand, size_t count)
{
    *demand = (demand_t)min_size(*demand + count, UINT16_MAX);
}

/* How many blocks to cut from a hole, or from the top: one, and up to `more` bytes of others. */
INLINE size_t batch_count(size_t hole, size_t size, size_t more)
{
    if (hole)
        more = min_size(more, size_of(hole) - size);
    return more < size ? 1 : 1 + (word_t)more / (word_t)size;
}

/* Cuts them, returns the first, and puts the others on an empty stack. */
INLINE void *batch_cut(word_t *stack, size_t hole, size_t size, size_t count)
{
    void *first = place(hole, count * size);
    if (count == 1 || !first)
        return count == 1 ? first : allocate(size);
    const size_t block = offset_of(first), rest = size_of(block) - count * size;
    *tag_of(block) = (word_t)size;
    stack_fill(stack, block, size, count, true);
    *tag_of(block + (count - 1) * size) += (word_t)rest;
    return first;
}

OUT_OF_LINE void *refill_large(word_t *stack, size_t hole, size_t size, size_t more)
{
    return batch_cut(stack, hole, size, batch_count(hole, size, more));
}

/*
 * The batch goes where one block would, so it is short if that is a small hole. It is longer than a
 * PAGE only at the top of a heap in which nothing is being freed.
 */
OUT_OF_LINE void *refill_blocks(size_t class_index, size_t size)
{
    demand_t *demand = &tables->demand[class_index];
    const size_t hole = find_hole(size), most = hole || credit != FULL_CREDIT ? PAGE : RUN_MAX;
    const size_t count = batch_count(hole, size, min_size(*demand / AHEAD * size, most));
    add_demand(demand, count);
    return batch_cut(&tables->stacks[class_index], hole, size, count);
}

/* Makes the map cover any new run. For that it may move to a larger block. */
static bool map_extend(void)
{
    const size_t needed = top + RUN_MAX + PAGE, pages = (needed + needed / 4) / PAGE + MAP_SPARE;
    if (needed <= map_span)
        return true;
    page_t *larger = needed < MAX_SPAN ? allocate(block_size_for(pages * sizeof *larger)) : NULL;
    if (!larger)
        return false;
    memset(larger, NO_RUN, pages * sizeof *larger);
    if (page_map) {
        memcpy(larger, page_map, map_span / PAGE * sizeof *larger);
        block_release(offset_of(page_map));
    }
    page_map = larger;
    map_span = pages * PAGE;
    return true;
}

/* Makes a run, and returns its first slot. Returns NULL if there is a better way. */
INLINE void *run_create(size_t class_index)
{
    const size_t size = capacity_of(class_index), least = PAGE + FIRST_SLOT + 2 * size;
    if (!map_extend())
        return NULL;
    const size_t hole = find_hole(least), block = hole ? hole : top;
    if (tables->runs[class_index / 2] || (!hole && bin_find(block_size_for(size))))
        return NULL; /* Before the top, use slots that a flush has just freed, and small holes. */

    const size_t room = hole ? size_of(hole) : SIZE_MAX;
    const size_t more = min_size(tables->demand[class_index] / AHEAD * size, RUN_MAX - PAGE);
    const size_t to_boundary = (block + min_size(least + more, room)) / PAGE * PAGE - block;
    const size_t end = min_size(to_boundary + size - 1, room - ALIGNMENT);
    const uint16_t count = (uint16_t)((uint32_t)(end - FIRST_SLOT) / (uint32_t)size);
    const size_t bytes = max_size(FIRST_SLOT + count * size + ALIGNMENT, to_boundary);
    if (!hole && !top_reserve(bytes))
        return NULL;

    *(run_t *)place(hole, bytes) = (run_t){.live = count, .count = count};
    map_set(block, class_index);
    add_demand(&tables->demand[class_index], count);
    stack_fill(&tables->stacks[class_index], block + FIRST_SLOT, size, count, false);
    return at(block + FIRST_SLOT);
}

/* Takes all the free slots of one run: an old one if there is any, and else a new one. */
OUT_OF_LINE void *refill_slots(size_t class_index)
{
    word_t *stack = &tables->stacks[class_index], *runs = &tables->runs[class_index / 2];
    void *slot = *runs ? NULL : run_create(class_index);
    if (slot)
        return slot;
    if (!*runs)
        return refill_blocks(class_index, block_size_for(capacity_of(class_index)));
    run_t *run = at(*runs);
    list_remove(*runs);
    add_demand(&tables->demand[class_index], (size_t)run->count - run->live);
    *stack = run->free;
    run->free = 0;
    run->live = run->count;
    return pop(stack);
}

/* Serves a small request whose stack is empty. */
OUT_OF_LINE void *refill(size_t request, size_t index)
{
    if (flush_is_due(0, false))
        flush_small(FLUSH_LIMIT);
    if (index % 2)
        return refill_slots(index);
    if (align_up(request) < index * WORD && tables->demand[index] >= COMMON + top / RUN_MAX) {
        tables->class_for[(request - 1) / WORD] = (uint8_t)(align_up(request) / WORD + 1);
        return mm_malloc(request); /* From now on it gets slots, which are smaller. */
    }
    return refill_blocks(index, index * WORD);
}

/* ================================ Large requests ================================ */

INLINE bool tables_would_pay(void)
{
    if (++misses < BUSY && top < TINY_HEAP)
        return false;
    size_t count = 0;
    for (size_t block = FIRST_BLOCK; block < top && count < TABLES_FROM; block += size_of(block))
        count++;
    return count == TABLES_FROM;
}

/* Makes the tables, and sorts the free blocks into their bins. */
OUT_OF_LINE void create_tables(void)
{
    flush_large(&hot_stack, SIZE_MAX); /* Small sizes could be hot, until now. */
    flush_large(&turn_stack, SIZE_MAX);
    hot_size = other_size = 0;
    tables = allocate(block_size_for(sizeof *tables));
    if (!tables)
        return;
    memset(tables, 0, sizeof *tables);
    for (size_t i = 0; i < SMALL_MAX / WORD; i++)
        tables->class_for[i] = (uint8_t)(block_size_for((i + 1) * WORD) / WORD);
    small_max = SMALL_MAX;
    last_bin = BIN_COUNT - 1;
    bins = offset_of(tables->bins);
    for (size_t block = links(STUB_BIN)->next, next; block; block = next) {
        next = links(block)->next;
        bin_insert(block, size_of(block));
    }
}

/* Makes the tables or flushes, if either is due, and then allocates. */
OUT_OF_LINE void *allocate_after_chores(size_t size, bool would_grow)
{
    if (!small_max && tables_would_pay())
        create_tables();
    if (flush_is_due(size, would_grow))
        flush_small(would_grow ? flush_limit_for(size) : FLUSH_LIMIT);
    return allocate(size);
}

INLINE bool has_chores(size_t size, bool would_grow)
{
    return unlikely(!small_max || flush_is_due(size, would_grow));
}

/* A top that is large enough must not put off the tables for ever. */
INLINE void *large_from_top(size_t size)
{
    if (likely(top_has(size) && (small_max || ++misses % BUSY)))
        return top_take(size);
    return has_chores(size, true) ? allocate_after_chores(size, true) : grow_and_take(size);
}

/* A size that was hot already gets a batch from a hole. */
INLINE void *large_from_bins(size_t size, uint64_t bits, bool was_hot)
{
    if (has_chores(size, false))
        return allocate_after_chores(size, false);
    const size_t hole = bin_search(size, bits);
    if (!hole)
        return large_from_top(size);
    if (was_hot && *tag_of(hole) >= 2 * size)
        return refill_large(&hot_stack, hole, size, HOT_MAX);
    return block_take(hole, size);
}

OUT_OF_LINE void *hot_from_bins(size_t size, uint64_t bits)
{
    return large_from_bins(size, bits, true);
}

OUT_OF_LINE void *new_from_bins(size_t size, uint64_t bits)
{
    return large_from_bins(size, bits, false);
}

/* Serves the hot size when its stack is empty. */
INLINE void *allocate_large(size_t size, bool was_hot)
{
    const uint64_t bits = bin_bits ? bins_from(size) : 0;
    if (unlikely(bits))
        return was_hot ? hot_from_bins(size, bits) : new_from_bins(size, bits);
    return large_from_top(size);
}

/*
 * Two sizes that come by turns would lie by turns, and the death of one would leave only holes that
 * cannot coalesce. So the smaller one comes in batches, which grow with the heap.
 */
OUT_OF_LINE void *allocate_by_turns(size_t size)
{
    if (turns == LEAST_TURNS)
        turns_from = top;
    if (size > other_size || top <= turns_from)
        return allocate_large(size, false);
    if (turn_stack)
        return pop(&turn_stack);
    const size_t more = min_size(turns / 2 * size, (top - turns_from) / 2 / AHEAD);
    return refill_large(&turn_stack, find_hole(size), size, more);
}

/* Makes `size` the hot one, and allocates it. No stack may have a block of the size that goes. */
INLINE void *allocate_new_size(size_t size)
{
    turns = size == other_size ? turns + 1 : 0;
    other_size = hot_size;
    hot_size = size;
    return unlikely(turns >= LEAST_TURNS) ? allocate_by_turns(size) : allocate_large(size, false);
}

/* If a stack is too long for one flush, the hot size stays as it is for now. */
OUT_OF_LINE void *allocate_after_flush(size_t size)
{
    const bool ends_turns = turn_stack && size != other_size;
    flush_large(&hot_stack, FLUSH_LIMIT);
    if (ends_turns)
        flush_large(&turn_stack, FLUSH_LIMIT);
    return hot_stack || (ends_turns && turn_stack) ? allocate(size) : allocate_new_size(size);
}

/* A shortcut: most often the hot stack is one piece. */
OUT_OF_LINE void *allocate_after_piece(size_t size)
{
    if (likely(hot_stack))
        flush_blocks(&hot_stack, FLUSH_LIMIT);
    return unlikely(hot_stack | turn_stack) ? allocate_after_flush(size) : allocate_new_size(size);
}

/* Serves a request that has no small stack. `size` is that of its block. */
INLINE void *malloc_large(size_t size)
{
    if (unlikely(size != hot_size))
        return unlikely(hot_stack | turn_stack) ? allocate_after_piece(size)
                                                : allocate_new_size(size);
    if (likely(hot_stack))
        return pop(&hot_stack);
    turns = 0;
    return allocate_large(size, true);
}

/* ================================ Freeing ================================ */

/*
 * No request has flushed for long, so the program may be freeing much. Each free now flushes a
 * little, until nothing waits. After that only half a PAGE may wait, until a request flushes again.
 */
OUT_OF_LINE void flush_in_free(void)
{
    /* These blocks have waited long, so few of them are in the cache. */
    const size_t limit = FLUSH_LIMIT / 32;
    flush_large(&hot_stack, limit);
    if (!hot_stack)
        flush_small(limit);
    credit = credit == FULL_CREDIT ? PAGE / 2 / WORD : 0;
}

INLINE void push_freed(word_t *stack, size_t item, size_t words)
{
    push(stack, item);
    credit -= (int32_t)words;
    if (unlikely(credit < 0))
        flush_in_free();
}

/*
 * A hot block counts as an average small one, since it takes no longer to flush. In a tiny heap,
 * one that follows a free block is coalesced at once.
 */
INLINE void block_free(size_t block)
{
    const size_t tag = *tag_of(block);
    if (unlikely(block + tag == top)) /* With PREV_FREE in the tag, it is not. */
        top = block;
    else if (likely(tag == hot_size) || (small_max && tag == hot_size + PREV_FREE))
        push_freed(&hot_stack, block, CLASS_COUNT / 2);
    else if (small_max && tag / WORD < CLASS_COUNT)
        push_freed(&tables->stacks[tag / WORD], block, tag / WORD);
    else
        block_release(block);
}

/* ================================ Resizing ================================ */

/* How large a block can get where it is, without a larger heap. */
INLINE size_t block_reach(size_t block)
{
    const size_t next = block + size_of(block);
    return (next == top ? top_end : *tag_of(next) & FREE ? next + size_of(next) : next) - block;
}

/* Gives a block any size within its reach. */
INLINE void *block_resize(size_t block, size_t size)
{
    const size_t next = block + size_of(block);
    const word_t flags = *tag_of(block) & PREV_FREE;
    if (next != top)
        return block_split(block, block_absorb(next) - block, size, flags);
    *tag_of(block) = (word_t)size | flags;
    top = block + size;
    return at(block);
}

/* Joins a block to the `room` free bytes before it, and moves its data down. */
static size_t block_slide(size_t block, size_t room)
{
    const size_t kept = size_of(block) - WORD, moved = block - room;
    list_remove(moved);
    for (size_t done = 0; done < kept; done += room) /* in pieces that do not overlap */
        memcpy(at(moved + done), at(block + done), min_size(room, kept - done));
    *tag_of(moved) = (word_t)(room + kept + WORD);
    return moved;
}

/* Copies `kept` bytes to a new place for `request` bytes, and frees the old one. */
OUT_OF_LINE void *relocate(void *ptr, size_t kept, size_t request)
{
    void *moved = mm_malloc(request);
    if (moved) {
        memcpy(moved, ptr, kept);
        mm_free(ptr);
    }
    return moved;
}

/* A copy always gets slack, so a block that grows by small steps is copied a linear amount. */
OUT_OF_LINE void *block_realloc(size_t block, size_t size)
{
    if (hot_stack && block + size_of(block) != top && size > block_reach(block))
        flush_large(&hot_stack, FLUSH_LIMIT); /* A neighbour may be waiting there. */
    if (size <= block_reach(block))
        return block_resize(block, size);
    const size_t old_size = size_of(block), slack = old_size / SLACK;
    const size_t roomy = max_size(size, align_up(min_size(old_size + slack, MAX_REQUEST - WORD)));
    const size_t room = *tag_of(block) & PREV_FREE ? tag_of(block)[-1] : 0;
    const bool is_last = block + old_size == top, can_slide = room >= slack;
    if ((is_last || can_slide) && !bin_find(roomy)) {
        if (can_slide && (block_reach(block) + room >= roomy ||
                          (is_last && top_reserve(roomy - old_size - room))))
            return block_resize(block_slide(block, room), roomy);
        if (is_last && top_reserve(size - old_size))
            return block_resize(block, min_size(top_end - block, roomy));
    }
    void *moved = relocate(at(block), old_size - WORD, roomy - WORD);
    return moved ? moved : relocate(at(block), old_size - WORD, size - WORD);
}

/* A shortcut for the last block, when no hole could take it: it grows with the heap. */
OUT_OF_LINE void *last_block_grow(size_t block, size_t size)
{
    if (unlikely(!top_step(block + size - top)))
        return block_realloc(block, size);
    top = block + min_size(top_end - block, align_up(size + size / SLACK));
    *tag_of(block) = (word_t)(top - block);
    return at(block);
}

/* A slot cannot change its size. It is told from a block by its capacity, which is aligned. */
INLINE void *reallocate(void *ptr, size_t capacity, size_t request)
{
    if (request > capacity && (request <= small_max || capacity % ALIGNMENT == 0))
        return relocate(ptr, capacity, request);
    if (capacity % ALIGNMENT == 0) {
        void *moved = relocate(ptr, request, request);
        return moved ? moved : ptr;
    }
    const size_t block = offset_of(ptr), size = block_size_for(request);
    if (block + *tag_of(block) == top && size > top_end - block && !bins_from(size))
        return last_block_grow(block, size);
    return block_realloc(block, size);
}

/* ================================ The interface ================================ */

static bool start_heap(void)
{
    const size_t padding = -((uintptr_t)mem_heap_lo() + mem_heapsize()) % ALIGNMENT;
    char *start = mem_sbrk((step_t)(padding + FIRST_BLOCK - WORD));
    if (start == (void *)-1)
        return false;
    heap = memset(start + padding, 0, FIRST_BLOCK - WORD);
    top = top_end = FIRST_BLOCK;
    bins = STUB_BIN;
    page_map = NULL;
    map_span = hot_size = other_size = 0;
    small_max = last_bin = misses = patience = turns = 0;
    credit = FULL_CREDIT;
    bin_bits = hot_stack = turn_stack = 0;
    return true;
}

ENTRY void *mm_malloc(size_t request)
{
    if (likely(request - 1 < small_max)) { /* 0 wraps round, and so fails this test and the next */
        const size_t index = tables->class_for[(request - 1) / WORD];
        return likely(tables->stacks[index]) ? pop(&tables->stacks[index]) : refill(request, index);
    }
    return likely(request - 1 < MAX_REQUEST) ? malloc_large(block_size_for(request)) : NULL;
}

ENTRY void mm_free(void *ptr)
{
    const size_t item = offset_of(ptr); /* For NULL, this is beyond any map. */
    if (likely(item < map_span)) {
        const size_t class_index = class_of(item);
        if (likely(class_index < CLASS_COUNT))
            push_freed(&tables->stacks[class_index], item, class_index);
        else
            block_free(item);
    } else if (likely(ptr)) {
        block_free(item);
    }
}

ENTRY void *mm_realloc(void *ptr, size_t request)
{
    if (unlikely(!ptr))
        return mm_malloc(request);
    if (unlikely(request - 1 >= MAX_REQUEST)) {
        if (request == 0)
            mm_free(ptr);
        return NULL;
    }
    const size_t item = offset_of(ptr);
    const size_t capacity = capacity_of(item < map_span ? class_of(item) : *tag_of(item) / WORD);
    if (likely(capacity - request <= capacity / SLACK + MIN_BLOCK)) /* It wraps if too small. */
        return ptr;
    return reallocate(ptr, capacity, request);
}

void *mm_calloc(size_t count, size_t size)
{
    void *ptr = size && count <= SIZE_MAX / size ? mm_malloc(count * size) : NULL;
    return ptr ? memset(ptr, 0, count * size) : NULL;
}

/* ================================ The heap checker ================================ */

/* What the walk over the heap finds, for the lists to be checked against. */
typedef struct {
    uint64_t free_blocks, open_runs; /* each a sum of `fingerprint`s */
    size_t block_count, in_use;      /* the second counts blocks and slots, on a stack or not */
} census_t;

OUT_OF_LINE void require(bool holds, const char *rule, size_t offset)
{
    if (holds)
        return;
    fprintf(stderr, "mm_checkheap: at heap offset %lu, this does not hold: %s\n",
            (unsigned long)offset, rule);
    abort();
}

/* Two sets of blocks with the same sum of these are almost surely the same set. */
static uint64_t fingerprint(size_t block)
{
    const uint64_t mixed = block * (uint64_t)0x9e3779b97f4a7c15;
    return mixed ^ mixed >> 32;
}

static bool is_below_top(size_t item)
{
    return item >= FIRST_BLOCK && item % ALIGNMENT == 0 && item < top;
}

static bool is_slot_of(size_t item, size_t block, size_t class_index)
{
    const size_t place = item - block - FIRST_SLOT, size = capacity_of(class_index);
    return size && place % size == 0 && place / size < ((run_t *)at(block))->count;
}

/* ---- The first layer: the row of blocks, with the map and the runs ---- */

static void check_run(size_t block, size_t class_index, census_t *census)
{
    const run_t *run = at(block);
    require(class_index % 2 && class_index < CLASS_COUNT && capacity_of(class_index) >= ALIGNMENT,
            "a run has a class of slots", block);
    require(!(*tag_of(block) & FREE) && run->count &&
                FIRST_SLOT + run->count * capacity_of(class_index) + WORD <= size_of(block),
            "a run is an allocated block that holds its slots", block);
    size_t live = run->count;
    for (size_t slot = run->free; slot; slot = links(slot)->next) {
        require(is_slot_of(slot, block, class_index), "a run's free list has its own slots", block);
        require(live-- > 0, "a run's free list ends", block);
    }
    require(run->live == live && live, "a run counts its live slots, and has one", block);
    census->open_runs += run->free ? fingerprint(block) : 0;
    census->in_use += live;
}

/* Checks the pages whose ends lie from `start` to `end`. Returns their class. */
static size_t check_map(size_t start, size_t end)
{
    const size_t first = start / PAGE, last = min_size(end, map_span) / PAGE;
    const size_t class_index = first < last ? page_map[first].class_index : NO_RUN;
    for (size_t page = first; page < last; page++) {
        const size_t from = page == first ? start % PAGE / PART + 1 : 0;
        require(page_map[page].class_index == class_index &&
                    page_map[page].from == (class_index == NO_RUN ? NO_RUN : from),
                "the map leads to the start of a run, or nowhere", start);
    }
    return class_index;
}

static void check_blocks(census_t *census)
{
    bool prev_free = false;
    for (size_t block = FIRST_BLOCK; block < top; block += size_of(block)) {
        const size_t size = size_of(block);
        const bool is_free = *tag_of(block) & FREE;
        require(size >= MIN_BLOCK && size % ALIGNMENT == 0 && size <= top - block,
                "a block has a possible size", block);
        require(!(*tag_of(block) & PREV_FREE) == !prev_free,
                "a tag knows whether the block before it is free", block);
        if (is_free) {
            require(!prev_free && block + size != top, "free neighbours are coalesced", block);
            require(tag_of(block + size)[-1] == size, "a footer repeats the size", block);
            census->free_blocks += fingerprint(block);
        }
        const size_t class_index = check_map(block, block + size);
        if (class_index != NO_RUN)
            check_run(block, class_index, census);
        census->block_count++;
        census->in_use += !is_free;
        prev_free = is_free;
    }
    require(check_map(top, SIZE_MAX) == NO_RUN, "no run lies in the top", top);
}

/* ---- The second layer: the lists ---- */

/* Follows a link of a doubly linked list. A cycle would lead to a block whose `back` is wrong. */
static size_t checked_next(size_t block)
{
    const size_t next = links(block)->next;
    require(!next || is_below_top(next), "a link leads into the heap", block);
    require(!next || links(next)->back == block, "links agree in both directions", next);
    return next;
}

static void check_bins(census_t *census)
{
    for (size_t bin = 0; bin <= last_bin; bin++) {
        for (size_t block = checked_next(bins + bin * WORD); block; block = checked_next(block)) {
            require(bin_bits >> bin & 1, "the bitmap knows the bins in use", block);
            require(*tag_of(block) & FREE && bin_of(size_of(block)) == bin,
                    "a bin has free blocks of its own sizes", block);
            census->free_blocks -= fingerprint(block);
        }
    }
    require(census->free_blocks == 0, "the bins have exactly the free blocks", bins);
}

static void check_run_lists(census_t *census)
{
    for (size_t index = 0; small_max && index < CLASS_COUNT / 2; index++) {
        const size_t root = offset_of(&tables->runs[index]);
        for (size_t block = checked_next(root); block; block = checked_next(block)) {
            require(block < map_span && page_map[block / PAGE].class_index == 2 * index + 1,
                    "a class lists runs of its own", block);
            census->open_runs -= fingerprint(block);
        }
    }
    require(census->open_runs == 0, "the classes list exactly the runs with a free slot", bins);
}

/* ---- The third layer: the stacks ---- */

/* A block that is freed twice makes a cycle, and so more blocks than there are. */
static void check_stack(size_t item, size_t class_index, census_t *census)
{
    for (; item; item = links(item)->next) {
        require(is_below_top(item), "a stack leads into the heap", item);
        require(census->in_use-- > 0, "a stack ends", item);
        if (item < map_span && is_slot(item))
            require(class_of(item) == class_index && is_slot_of(item, run_of(item), class_index),
                    "a stack has slots of its own class", item);
        else
            require(!(*tag_of(item) & FREE) &&
                        size_of(item) - block_size_for(capacity_of(class_index)) < MIN_BLOCK,
                    "a stack has allocated blocks of its own size", item);
    }
}

static void check_stacks(census_t *census)
{
    check_stack(hot_stack, hot_size / WORD, census);
    check_stack(turn_stack, min_size(hot_size, other_size) / WORD, census);
    for (size_t index = 0; small_max && index < CLASS_COUNT; index++)
        check_stack(tables->stacks[index], index, census);
    for (size_t request = WORD; request <= small_max; request += WORD) {
        const size_t index = tables->class_for[request / WORD - 1];
        require(index == block_size_for(request) / WORD || index == align_up(request) / WORD + 1,
                "a request goes to the smallest class that holds it", offset_of(tables));
    }
}

/* Checks every invariant. Prints nothing unless `verbose`, or one is broken: then it aborts. */
static void check_heap(bool verbose)
{
    census_t census = {0};
    require(top >= FIRST_BLOCK && top <= top_end && top_end - WORD == offset_of(mem_heap_hi()) + 1,
            "the top ends where the heap does", top);
    check_blocks(&census);
    check_bins(&census);
    check_run_lists(&census);
    check_stacks(&census);
    if (verbose)
        printf("%zu blocks in a heap of %zu bytes\n", census.block_count, mem_heapsize());
}

/* ================================ Where the labs differ ================================ */

/* clang-format off */
#if defined CMU_INTERFACE && CMU_INTERFACE
bool mm_init(void) { return start_heap(); }
bool mm_checkheap(int line) { (void)line; check_heap(false); return true; }
#else
int mm_init(void) { return start_heap() ? 0 : -1; }
void mm_checkheap(int verbose) { check_heap(verbose > 1); }
#endif
