/*
 * mm.c - A segregated-fit allocator with boundary tags, and headerless slots for small requests.
 *
 * BLOCKS. The heap is a row of blocks, and then the top: free space that no block has claimed.
 *
 *     | stub | block | block | block | ... | block | top ... |
 *
 *     allocated   | tag | payload ...                          |
 *     free        | tag | back | next | unused ...   | footer  |
 *
 * A tag is 4 bytes: the block's size, and two flags that say whether it and the block before it are
 * free. Only a free block has a footer, its size again, since only a free block is ever coalesced
 * with the one after it. Free neighbours coalesce at once, and a free block next to the top joins
 * the top. Links are 32-bit offsets into the heap, so the smallest block is 16 bytes and the
 * largest heap 4 GiB. In CMU's lab, whose heaps are larger, tags and links have 8 bytes, and
 * nothing else differs.
 *
 * BINS. Each free block is in one of 64 lists, by size, and a bitmap says which lists to look at.
 * malloc takes the best of the first few blocks in the first bin that has one, so its time does not
 * depend on how many are free. It uses the top last: Korn and Vo call that the wilderness, and it
 * is the only free space that can grow.
 *
 * RUNS. Small blocks have two faults. Tag and padding can be a third of one. And one that lives
 * long among larger blocks keeps their space in pieces after they are freed. So once a small size
 * is common, it is served from runs: ordinary allocated blocks, cut into equal slots with no tags.
 * Bonwick calls them slabs.
 *
 *     run         | tag | back next free countdown ... | slot | slot | slot | ... | slot |
 *                                    '------------------------> free slots form a list
 *
 * Slabs have a fault of their own: a few survivors in each keep all their space from other sizes.
 * So before the heap grows, a thin run is dissolved. Each live slot becomes a block where it lies,
 * with its tag in the free slot before it, and the gaps are freed.
 *
 *     before      | tag | header | free | free | LIVE | free | free | free | LIVE | free |
 *     after       | tag | free ...       | tag | LIVE | tag | free ... | tag | LIVE |
 *
 * THE PAGE MAP. The word before a slot is another slot's data, so free cannot read a tag until it
 * knows that the pointer is not in a run. Every run is at least a page long, and the map notes, for
 * each boundary between pages, how far back the run across it starts. A run that holds a pointer
 * must cross the boundary before it or the one after it.
 *
 *     heap    | block |     run     | block | block |  run  |
 *     pages   |         |         |         |         |         |
 *     map     0        <-2     <--12        0       <-2         0
 *
 * QUICK LISTS. A block that is freed is often wanted again at once. So it waits on a stack, still
 * tagged as allocated, which saves a coalesce and a split. dlmalloc calls these fast bins. There is
 * one for each small size, and one for all other sizes, whose top block is used only for the same
 * size. Waiting blocks are in the way of larger ones, so they are really freed (flushed) when a
 * larger one is looked for, and before the heap grows.
 *
 * All these tables are blocks in the heap, made when they are first worth their space. A heap with
 * a handful of blocks, or a few KiB of them, has one free list and nothing else.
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

/* The heap's bytes change type as blocks come and go. This tells the compiler so. */
#define IN_HEAP __attribute__((may_alias))

#if defined CMU_INTERFACE && CMU_INTERFACE /* CMU's lab since 2016, and Penn State's */
#undef ALIGNMENT
#define ALIGNMENT 16
#define MAX_STEP (INTPTR_MAX / 2) /* of mem_sbrk */
#define MAP_MAX_PAGES (1UL << 18) /* No run is above these, so the map stays small. */
#undef memcpy                     /* On macOS these two are macros already. */
#undef memset
#define memcpy mem_memcpy
#define memset mem_memset
typedef uint64_t word_t;
typedef intptr_t step_t;
#else
#include "config.h"
#define MAX_STEP INT_MAX
#define MAP_MAX_PAGES (SIZE_MAX / PAGE)
typedef uint32_t word_t;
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

/*
 * A search ends after so many blocks of a bin, or at one within 1/CLOSE_FIT: fit against time. If
 * none has fitted, it looks at one more for each SCAN_BYTES that it would else add to the heap.
 */
#define SCAN_LIMIT 16
#define CLOSE_FIT 64
#define SCAN_BYTES 1024

/*
 * The bins and classes take about 900 bytes, and with them come runs and their unused slots. That
 * is too much for fewer than TABLES_FROM live blocks. It is also too much for a TINY_HEAP, unless
 * that heap looks as if it will go on: it has served BUSY requests, or one small size has
 * 1/DOMINANT of its blocks, and DOMINANT_BYTES. The blocks are counted now and then to see.
 */
#define TABLES_FROM 24
#define TINY_HEAP 12288
#define BUSY 256
#define DOMINANT 3
#define DOMINANT_BYTES (TINY_HEAP / 8)
#define COUNT_EVERY 128 /* requests, at most: the time of the count, against late tables */

/*
 * The largest size that has runs and a quick list. A free slot is of use to its own size only,
 * which for larger sizes costs more than their tags do.
 */
#define SMALL_MAX 320

/* A smaller page allows smaller runs, so fewer unused slots, but makes the map larger. */
#define PAGE 1024

/* The map grows by a quarter and this: fewer holes where it was, against unused entries. */
#define MAP_SPARE_PAGES 96

/*
 * A size's runs get a page longer after each RUNS_PER_STEP of them. A long run has less overhead
 * for each slot, but more slots that may never be used, and is less likely to be dissolved.
 */
#define RUNS_PER_STEP 16
#define RUN_MAX_PAGES 2

/*
 * A size gets runs once COMMON of its blocks are live. The first run brings the map with it, so
 * that takes VERY_COMMON. But FEW are enough if they fill 1/HEAP_SHARE of the heap.
 */
#define FEW 16
#define COMMON 96
#define VERY_COMMON 4096
#define HEAP_SHARE 24

/*
 * A run is thin if at most 1/THIN of its slots are live: space for other sizes, against slots that
 * may be wanted again. One request looks at THIN_LIMIT runs: space against its time.
 */
#define THIN 2
#define THIN_LIMIT 16

/* Blocks in a quick list: less splitting and coalescing, against free space that is in pieces. */
#define QUICK_MAX 4
#define LARGE_QUICK_MAX 4096

/* A request flushes so many large blocks, and one more for each FLUSH_BYTES: time against fit. */
#define FLUSH_LIMIT 256
#define FLUSH_BYTES 64

/* A request of this size flushes the small quick lists too: their speed, against a better fit. */
#define FLUSH_FROM 2048

/* A block that realloc moves gets at least 1/SLACK larger: fewer copies, against unused bytes. */
#define SLACK 8

/* One that grows with the heap gets 1/TOP_SLACK: fewer slow calls, against a larger heap. */
#define TOP_SLACK 256

/* A block that slides down leaves 1/SLIDE_SPARE of the hole to others, to keep its way clear. */
#define SLIDE_SPARE 64

/*
 * The heap grows by at least 1/STEP_SHARE of its size, or STEP_MAX if that is less: fewer calls,
 * against unused bytes at the top. Courses that build with -DDRIVER make a system call in mem_sbrk.
 */
#ifdef DRIVER
#define STEP_SHARE 128
#define STEP_MAX SIZE_MAX
#else
#define STEP_SHARE 512
#define STEP_MAX 2048
#endif

/* ================================ Layout and state ================================ */

/* A function kept out of line spares the fast paths around it from saving registers. */
#define INLINE static inline __attribute__((always_inline))
#define OUT_OF_LINE static __attribute__((noinline))

typedef word_t IN_HEAP tag_t;        /* a size and flags */
typedef word_t IN_HEAP link_t;       /* an offset from the start of the heap, or 0 for none */
typedef uint16_t IN_HEAP distance_t; /* an offset from the start of a run, or 0 for none */

enum { FREE = 1, PREV_FREE = 2, FLAGS = 7 };

/* A block is known by the address of its payload, which holds these links while it is listed. */
typedef struct IN_HEAP {
    link_t back; /* the link that leads here: a list's root, or another block's `next` */
    link_t next;
} block_t;

typedef struct IN_HEAP {
    block_t block;      /* in a list of its class, or full and parked: then `back` is 0 */
    uint32_t free;      /* the first free slot, which holds the distance to the next */
    uint16_t countdown; /* frees until it needs attention: live slots less `mark`; 1 if parked */
    uint8_t mark;       /* 0, or the live slots at which it may be thin enough */
    uint8_t class_index;
} run_t;

typedef struct IN_HEAP {
    block_t block;  /* only `next` is used */
    uint16_t depth; /* the length of the quick list from here on */
} quick_t;

/* What there is for one small size. */
typedef struct IN_HEAP {
    link_t runs;          /* the first is in use, and the others each have a free slot */
    link_t drained;       /* more runs with a free slot, which have had frees and may be thin */
    link_t quick;         /* freed blocks of this size */
    uint16_t run_count;   /* parked ones too */
    uint16_t block_count; /* about how many blocks of this size are allocated */
} class_t;

#define TAG_SIZE sizeof(tag_t)
#define MIN_BLOCK (4 * TAG_SIZE)
#define BIN_COUNT 64
#define CLASS_COUNT (SMALL_MAX / ALIGNMENT)
#define MAX_SLOTS ((RUN_MAX_PAGES + 1) * PAGE / ALIGNMENT)
#define MAX_REQUEST ((size_t)MAX_STEP - 2 * ALIGNMENT)

/*
 * Link 0 leads to the stub, the three words before the first tag, so "none" needs no test. The
 * stub's `back` takes writes that are never read, its `next` is the only bin of a small heap, and
 * its third word is 0: a run with no free slot, and a quick list of no depth.
 */
#define FIRST_BLOCK (4 * TAG_SIZE)

_Static_assert(ALIGNMENT == 8 || ALIGNMENT == 16, "a tag has room for three flags");
_Static_assert(sizeof(quick_t) + TAG_SIZE <= MIN_BLOCK, "every block can be in a list");
_Static_assert(CLASS_COUNT <= 64, "idle_classes has a bit for each class");
_Static_assert(MAX_SLOTS / THIN <= UINT8_MAX, "a run has room for its mark");

static char *heap;
static char *top;     /* where the payload of a block cut from the top would be */
static char *top_end; /* `top` plus the top's size */
static link_t *bins;
static uint64_t bin_bits; /* set for each bin that has a block */
static class_t *classes;
static size_t small_max;         /* SMALL_MAX, or 0 while there are no tables */
static size_t last_bin;          /* BIN_COUNT - 1, or 0 until then */
static size_t until_count;       /* requests until the blocks are counted, to decide on tables */
static size_t next_count;        /* the same moment, in requests from the start */
static uint64_t idle_classes;    /* set for those that may have a quick block or an empty run */
static uint64_t drained_classes; /* set for those that may have a drained run */
static link_t large_quick;       /* the quick list for blocks larger than `small_max` */
static distance_t *page_map;
static size_t map_span; /* every run ends below this offset */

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

INLINE uint64_t bit(size_t index)
{
    return (uint64_t)1 << index;
}

INLINE size_t lowest_bit(uint64_t bits)
{
    return (size_t)__builtin_ctzll(bits);
}

INLINE void *at(size_t offset)
{
    return heap + offset;
}

INLINE link_t offset_of(const void *address)
{
    return (link_t)((const char *)address - heap);
}

INLINE void *after(void *address, size_t bytes)
{
    return (char *)address + bytes;
}

INLINE void *before(void *address, size_t bytes)
{
    return (char *)address - bytes;
}

/* ================================ Blocks and lists ================================ */

INLINE tag_t *block_tag(void *block)
{
    return (tag_t *)block - 1;
}

INLINE size_t block_size(void *block)
{
    return *block_tag(block) & ~(tag_t)FLAGS;
}

INLINE bool block_is_free(void *block)
{
    return *block_tag(block) & FREE;
}

/* The size of the block before this one if it is free, from its footer. Else 0. */
INLINE size_t block_room_before(void *block)
{
    return *block_tag(block) & PREV_FREE ? block_tag(block)[-1] : 0;
}

INLINE size_t block_size_for(size_t request)
{
    return max_size(align_up(request + TAG_SIZE), MIN_BLOCK);
}

/* Puts `block` where `link` points: at the front, if `link` is a root. */
INLINE void list_insert(link_t *link, block_t *block)
{
    const link_t next = *link;
    block->next = next;
    ((block_t *)at(next))->back = offset_of(&block->next);
    block->back = offset_of(link);
    *link = offset_of(block);
}

INLINE void list_remove(const block_t *block)
{
    const link_t back = block->back, next = block->next;
    *(link_t *)at(back) = next;
    ((block_t *)at(next))->back = back;
}

/* ================================ Bins ================================ */

/*
 * Four bins for each doubling from 16 bytes to 1 MiB, and the last takes all that is larger. A
 * float has just that in its top bits: the logarithm, and then the two bits after the size's
 * highest. A count of leading zeros would do too, but is slower on some processors.
 */
INLINE size_t bin_of(size_t size)
{
    const union {
        float value;
        uint32_t bits;
    } number = {(float)(int64_t)size}, smallest = {16};
    return min_size((number.bits >> 21) - (smallest.bits >> 21), last_bin);
}

/* Makes `size` bytes at `block` a listed free block. The caller sees to the next block's flag. */
INLINE void bin_insert(block_t *block, size_t size)
{
    const size_t bin = bin_of(size);
    *block_tag(block) = (tag_t)size | FREE;
    block_tag(after(block, size))[-1] = (tag_t)size;
    list_insert(&bins[bin], block);
    bin_bits |= bit(bin);
}

/*
 * Unlists a free block. If it was alone in its bin, its `back` is that bin's root, which says what
 * bit to clear. This is arithmetic and no `if`, since the processor would often guess one wrong.
 */
INLINE void bin_remove(const block_t *block)
{
    const size_t bin = (link_t)(block->back - offset_of(bins)) / sizeof *bins;
    const uint64_t was_alone = (uint64_t)(bin < BIN_COUNT) & !block->next;
    bin_bits &= ~(was_alone << bin % BIN_COUNT);
    list_remove(block);
}

/* The tightest fit among the first few blocks of a list that is not empty. */
INLINE block_t *bin_scan(link_t link, size_t size)
{
    block_t *best = NULL;
    size_t best_size = SIZE_MAX, seen = 0;
    do {
        block_t *block = at(link);
        const size_t found = block_size(block);
        if (found >= size && found < best_size) {
            if (found - size <= size / CLOSE_FIT)
                return block;
            best = block;
            best_size = found;
        }
        link = block->next;
    } while (link && (++seen < SCAN_LIMIT || (!best && seen < SCAN_LIMIT + size / SCAN_BYTES)));
    return best;
}

/* The bins that have a block, from that of `size` up. */
INLINE uint64_t bins_from(size_t size)
{
    return bin_bits & -bit(bin_of(size));
}

/* The request's own bin may have only smaller blocks. In any later bin, all are large enough. */
INLINE block_t *bin_search(uint64_t bits, size_t size)
{
    for (; bits; bits &= bits - 1) {
        block_t *block = bin_scan(bins[lowest_bit(bits)], size);
        if (block)
            return block;
    }
    return NULL;
}

OUT_OF_LINE block_t *bin_find(size_t size)
{
    return bin_search(bins_from(size), size);
}

/* ================================ Splitting and coalescing ================================ */

/*
 * Allocates the first `size` of `total` unlisted bytes at `block`, and frees the rest if it can be
 * a block. What follows them must be allocated, and have PREV_FREE set.
 */
INLINE void block_split(block_t *block, size_t total, size_t size, tag_t flags)
{
    if (total - size >= MIN_BLOCK) {
        *block_tag(block) = (tag_t)size | flags;
        bin_insert(after(block, size), total - size);
    } else {
        *block_tag(block) = (tag_t)total | flags;
        *block_tag(after(block, total)) &= ~(tag_t)PREV_FREE;
    }
}

INLINE void *block_take(block_t *block, size_t size)
{
    bin_remove(block);
    block_split(block, block_size(block), size, 0);
    return block;
}

/* Unlists `next` if it is free, and returns the bytes gained. What follows gets PREV_FREE. */
INLINE size_t block_absorb(block_t *next)
{
    if (!block_is_free(next)) {
        *block_tag(next) |= PREV_FREE;
        return 0;
    }
    bin_remove(next);
    return block_size(next);
}

/* Frees a block, coalesced with its free neighbours. */
OUT_OF_LINE void block_release(void *block)
{
    char *next = after(block, block_size(block));
    char *start = block;
    if (*block_tag(block) & PREV_FREE) {
        start -= block_room_before(block);
        bin_remove((block_t *)start);
    }
    if (next == top)
        top = start;
    else
        bin_insert((block_t *)start, (size_t)(next - start) + block_absorb((block_t *)next));
}

/* Cuts an allocated block in two, and returns the upper part. Returns NULL if that is too small. */
INLINE void *block_cut(void *block, size_t size)
{
    const size_t rest = block_size(block) - size;
    if (rest < MIN_BLOCK)
        return NULL;
    *block_tag(block) -= (tag_t)rest;
    *block_tag(after(block, size)) = (tag_t)rest;
    return after(block, size);
}

/* ================================ Quick lists ================================ */

/* Returns false if the list already has `most` blocks. */
INLINE bool quick_push(link_t *list, quick_t *quick, uint32_t most)
{
    const link_t next = *list;
    const uint32_t depth = ((quick_t *)at(next))->depth;
    if (depth == most)
        return false;
    quick->depth = (uint16_t)(depth + 1);
    *list = offset_of(quick);
    quick->block.next = next;
    return true;
}

INLINE void *quick_pop(link_t *list)
{
    quick_t *quick = at(*list);
    *list = quick->block.next;
    return quick;
}

/* Frees a large block. The last one joins the top at once, which costs less than to wait. */
INLINE void large_free(void *block)
{
    if (after(block, *block_tag(block)) == top) /* With PREV_FREE in the tag, it is not. */
        top = block;
    else if (!quick_push(&large_quick, block, LARGE_QUICK_MAX))
        block_release(block);
}

/* Really frees the latest large blocks, before a search for `size` bytes. */
INLINE void flush_large(size_t size)
{
    for (size_t left = FLUSH_LIMIT + size / FLUSH_BYTES; large_quick && left; left--)
        block_release(quick_pop(&large_quick));
}

/* ================================ Allocating a block ================================ */

INLINE size_t top_size(void)
{
    return (size_t)(top_end - top);
}

INLINE bool top_grow(size_t bytes)
{
    if (bytes > (word_t)-1 - offset_of(top_end) || mem_sbrk((step_t)bytes) == (void *)-1)
        return false;
    top_end += bytes;
    return true;
}

/* Makes the top at least `size` bytes. */
INLINE bool top_reserve(size_t size)
{
    if (size <= top_size())
        return true;
    const size_t missing = size - top_size();
    const size_t step = align_up(min_size(offset_of(top_end) / STEP_SHARE, STEP_MAX));
    return (step > missing && top_grow(step)) || top_grow(missing);
}

INLINE void *top_take(size_t size)
{
    void *block = top;
    *block_tag(block) = (tag_t)size;
    top += size;
    return block;
}

static void *allocate_by_growing(size_t size);

INLINE void *allocate_at_top(size_t size)
{
    return size <= top_size() ? top_take(size) : allocate_by_growing(size);
}

OUT_OF_LINE void *allocate_from_bins(size_t size, uint64_t bits)
{
    block_t *block = bin_search(bits, size);
    return block ? block_take(block, size) : allocate_at_top(size);
}

/* Returns a new block of at least `size` bytes: from a bin, else the top, else a larger heap. */
INLINE void *allocate(size_t size)
{
    const uint64_t bits = bins_from(size);
    return bits ? allocate_from_bins(size, bits) : allocate_at_top(size);
}

/* ================================ The page map ================================ */

/* An entry is the distance back to the start of the run across that boundary, or 0 for none. */
static void map_set(run_t *run, bool present)
{
    const size_t start = offset_of(run), end = start + block_size(run) - TAG_SIZE;
    for (size_t page = start / PAGE + 1; page * PAGE < end; page++)
        page_map[page] = present ? (distance_t)(page * PAGE - start) : 0;
}

/* Returns how far `ptr` is from the start of its run, or 0 if `ptr` is a block or NULL. */
INLINE size_t map_find(void *ptr)
{
    const size_t offset = (uintptr_t)ptr - (uintptr_t)heap, within = offset % PAGE;
    if (offset >= map_span)
        return 0;
    const distance_t *entry = &page_map[offset / PAGE];
    if (within + entry[1] > PAGE)
        return within + entry[1] - PAGE;
    const size_t distance = within + entry[0];
    return entry[0] && distance < block_size(before(ptr, distance)) ? distance : 0;
}

/* Moves the map to a larger block, if it does not reach `end`. */
static bool map_extend(size_t end)
{
    if (end <= map_span)
        return true;
    const size_t pages = min_size(end / PAGE + end / PAGE / 4 + MAP_SPARE_PAGES, MAP_MAX_PAGES);
    const size_t size = (pages + 1) * sizeof *page_map;
    distance_t *larger = end <= pages * PAGE ? allocate(block_size_for(size)) : NULL;
    if (!larger)
        return false;
    memset(larger, 0, size);
    if (page_map) {
        memcpy(larger, page_map, (map_span / PAGE + 1) * sizeof *page_map);
        block_release(page_map);
    }
    page_map = larger;
    map_span = pages * PAGE;
    return true;
}

/* ================================ Runs ================================ */

INLINE size_t class_index(size_t size)
{
    return (size - 1) / ALIGNMENT;
}

INLINE class_t *class_of(size_t size)
{
    return &classes[class_index(size)];
}

#define FIRST_SLOT align_up(sizeof(run_t))
#define RUN_OVERHEAD align_up(TAG_SIZE + FIRST_SLOT)

INLINE size_t run_slot_size(const run_t *run)
{
    return ((size_t)run->class_index + 1) * ALIGNMENT;
}

INLINE size_t run_slot_count(run_t *run)
{
    return (uint32_t)(block_size(run) - RUN_OVERHEAD) / (uint32_t)run_slot_size(run);
}

/* Of a run that is not parked. */
INLINE size_t run_live(const run_t *run)
{
    return (size_t)run->countdown + run->mark;
}

INLINE void run_count_down(run_t *run, size_t live, size_t mark)
{
    run->countdown = (uint16_t)(live - mark);
    run->mark = (uint8_t)mark;
}

/* Makes an allocated block a run, with all its slots free. */
static void run_init(run_t *run, size_t slot_size)
{
    run->free = (uint32_t)FIRST_SLOT;
    run->class_index = (uint8_t)class_index(slot_size);
    run_count_down(run, 0, 0);
    const size_t end = block_size(run) - RUN_OVERHEAD + FIRST_SLOT;
    size_t slot = FIRST_SLOT;
    for (; slot + 2 * slot_size <= end; slot += slot_size)
        *(distance_t *)after(run, slot) = (distance_t)(slot + slot_size);
    *(distance_t *)after(run, slot) = 0;

    class_t *class = class_of(slot_size);
    list_insert(&class->runs, &run->block);
    class->run_count++;
    map_set(run, true);
}

/* Adds a run to a class that has no free slot. `room` is the size of the smallest place for one. */
static run_t *run_create(size_t slot_size, size_t room)
{
    const size_t pages =
        min_size(1 + class_of(slot_size)->run_count / RUNS_PER_STEP, RUN_MAX_PAGES);
    size_t slot_count = (pages * PAGE + slot_size - 1) / slot_size;
    if (room && room < (pages + 1) * PAGE) /* Fill it, rather than leave a useless rest. */
        slot_count = (room - RUN_OVERHEAD) / slot_size;

    run_t *run = allocate(RUN_OVERHEAD + slot_count * slot_size);
    if (run && !map_extend(offset_of(run) + block_size(run))) {
        block_release(run);
        return NULL;
    }
    if (run)
        run_init(run, slot_size);
    return run;
}

/* Makes a listed run an ordinary allocated block again. */
static void run_forget(run_t *run)
{
    classes[run->class_index].run_count--;
    list_remove(&run->block);
    map_set(run, false);
}

static void run_destroy(run_t *run)
{
    run_forget(run);
    block_release(run);
}

/* Takes a full run off its list. The next free in it will end its countdown. */
static void run_park(run_t *run)
{
    list_remove(&run->block);
    run->block.back = 0;
    run_count_down(run, 1, 0);
}

/* A run's countdown has ended: it was parked and now has a free slot, or it is at its mark. */
OUT_OF_LINE void run_attend(run_t *run)
{
    class_t *class = &classes[run->class_index];
    const bool was_parked = !run->block.back;
    run_count_down(run, was_parked ? run_slot_count(run) - 1 : run->mark, 0);
    if (class->runs == offset_of(run)) {
        /* If it is empty, keep it until the next flush: the next malloc would make it again. */
        idle_classes |= bit(run->class_index);
    } else if (run_live(run) == 0) {
        run_destroy(run);
    } else {
        if (!was_parked)
            list_remove(&run->block);
        list_insert(&class->drained, &run->block);
        drained_classes |= bit(run->class_index);
    }
}

/* Makes each live slot a block, and frees the gaps. Fails if a slot has no room for a tag. */
static bool run_dissolve(run_t *run)
{
    const size_t slot_size = run_slot_size(run), count = run_slot_count(run);
    bool is_free[MAX_SLOTS] = {false};
    for (size_t slot = run->free; slot; slot = *(distance_t *)after(run, slot))
        is_free[(slot - FIRST_SLOT) / slot_size] = true;
    for (size_t i = 1; i < count; i++)
        if (!is_free[i - 1] && !is_free[i])
            return false;

    run_forget(run);
    for (size_t i = count; i-- > 0;) {
        void *block = is_free[i] ? NULL : block_cut(run, FIRST_SLOT + i * slot_size);
        void *gap = block ? block_cut(block, block_size_for(slot_size)) : NULL;
        if (gap)
            block_release(gap);
    }
    block_release(run);
    return true;
}

/* Dissolves a drained run. Else it gets a mark, so that it comes back after enough more frees. */
static void run_examine(run_t *run)
{
    class_t *class = &classes[run->class_index];
    const size_t live = run_live(run), thin = run_slot_count(run) / THIN;
    if (live <= thin && run_dissolve(run))
        return;
    run_count_down(run, live, min_size(thin, live - 1));
    list_remove(&run->block);
    list_insert(class->runs ? &((block_t *)at(class->runs))->next : &class->runs, &run->block);
}

INLINE void *slot_take(run_t *run)
{
    distance_t *slot = after(run, run->free);
    run->free = *slot;
    run->countdown++;
    return slot;
}

INLINE void slot_release(distance_t *slot, size_t distance)
{
    run_t *run = before(slot, distance);
    *slot = (distance_t)run->free;
    run->free = (uint32_t)distance;
    if (--run->countdown == 0)
        run_attend(run);
}

/* ================================ Before the heap grows ================================ */

INLINE void small_release(class_t *class, void *block)
{
    if (class->block_count)
        class->block_count--;
    block_release(block);
}

/* Frees all small quick blocks, and empty runs. */
OUT_OF_LINE void flush_small(void)
{
    for (; idle_classes; idle_classes &= idle_classes - 1) {
        class_t *class = &classes[lowest_bit(idle_classes)];
        while (class->quick)
            small_release(class, quick_pop(&class->quick));
        if (class->runs && run_live(at(class->runs)) == 0)
            run_destroy(at(class->runs));
    }
}

OUT_OF_LINE void examine_drained_runs(void)
{
    for (size_t left = THIN_LIMIT; drained_classes && left;) {
        const link_t run = classes[lowest_bit(drained_classes)].drained;
        if (run) {
            run_examine(at(run));
            left--;
        } else {
            drained_classes &= drained_classes - 1;
        }
    }
}

/* Only when the heap cannot grow does this go on until nothing waits. */
OUT_OF_LINE void *allocate_after_flush(size_t size)
{
    do {
        flush_large(size);
        if (idle_classes)
            flush_small();
        block_t *block = bin_find(size);
        if (!block && drained_classes && size > top_size()) {
            examine_drained_runs();
            block = bin_find(size);
        }
        if (block)
            return block_take(block, size);
        if (top_reserve(size))
            return top_take(size);
    } while (large_quick || drained_classes);
    return NULL;
}

OUT_OF_LINE void *allocate_by_growing(size_t size)
{
    if (idle_classes | drained_classes | large_quick)
        return allocate_after_flush(size);
    return top_reserve(size) ? top_take(size) : NULL;
}

/* ================================ Small and large requests ================================ */

/* Puts a small block in its quick list, or frees it if that is full. */
INLINE void small_free(quick_t *quick, size_t size)
{
    class_t *class = class_of(size);
    if (quick_push(&class->quick, quick, QUICK_MAX))
        idle_classes |= bit(class_index(size));
    else
        small_release(class, quick);
}

INLINE bool is_common(size_t block_count, size_t block_size)
{
    return block_count >= FEW && (block_count >= (page_map ? COMMON : VERY_COMMON) ||
                                  block_count * block_size * HEAP_SHARE >= offset_of(top));
}

/* Serves a request whose class has, or deserves, runs, when the run in use is full. */
OUT_OF_LINE void *allocate_slot(size_t request)
{
    class_t *class = class_of(request);
    if (class->runs)
        run_park(at(class->runs));
    if (!class->runs && class->drained) {
        block_t *run = at(class->drained);
        list_remove(run);
        list_insert(&class->runs, run);
    }
    if (class->runs)
        return slot_take(at(class->runs));

    const size_t slot_size = align_up(request), least = PAGE + slot_size;
    flush_large(least);
    block_t *hole = bin_find(least);
    size_t room = hole ? block_size(hole) : top_size();
    if (room < least) {
        /* A new run would grow the heap. First use up the holes that are too small for one. */
        hole = bin_find(block_size_for(request));
        if (hole)
            return block_take(hole, block_size_for(request));
        room = 0;
    }
    run_t *run = run_create(slot_size, room);
    return run ? slot_take(run) : allocate(block_size_for(request));
}

INLINE void *allocate_small(size_t request)
{
    const class_t *slots = class_of(request);
    run_t *run = at(slots->runs);
    if (run->free)
        return slot_take(run);

    const size_t size = block_size_for(request);
    if (size > SMALL_MAX)
        return slots->run_count ? allocate_slot(request) : allocate(size);
    class_t *blocks = class_of(size);
    if (blocks->quick)
        return quick_pop(&blocks->quick);
    if (slots->run_count || is_common(blocks->block_count, size))
        return allocate_slot(request);
    blocks->block_count++;
    return allocate(size);
}

/* Makes the bins and classes, and sorts the blocks so far into them. */
OUT_OF_LINE void create_tables(void)
{
    const size_t table_size = BIN_COUNT * sizeof *bins + CLASS_COUNT * sizeof *classes;
    flush_large(SIZE_MAX); /* Small blocks have waited there too, until now. */
    link_t *tables = allocate(block_size_for(table_size));
    if (tables) {
        bins = memset(tables, 0, table_size);
        classes = (class_t *)&bins[BIN_COUNT];
        small_max = SMALL_MAX;
        last_bin = BIN_COUNT - 1;
        bin_bits = 0;
        for (char *block = at(FIRST_BLOCK); block < top; block += block_size(block)) {
            if (block_is_free(block))
                bin_insert((block_t *)block, block_size(block));
            else if (block_size(block) <= SMALL_MAX)
                class_of(block_size(block))->block_count++;
        }
    }
}

/* The walk is short, since a heap with many blocks has its tables already. */
INLINE bool tables_would_pay(void)
{
    uint16_t counts[CLASS_COUNT] = {0};
    size_t live = 0, most = 0; /* blocks in all, and of the size that may be dominant */
    for (char *block = at(FIRST_BLOCK); block < top; block += block_size(block)) {
        const size_t size = block_size(block);
        if (block_is_free(block))
            continue;
        live++;
        if (size <= SMALL_MAX && ++counts[class_index(size)] * size >= DOMINANT_BYTES)
            most = max_size(most, counts[class_index(size)]);
    }
    return live >= TABLES_FROM &&
           (offset_of(top) >= TINY_HEAP || next_count >= BUSY || most * DOMINANT >= live);
}

/* The next count comes after a quarter more requests, and never once there are tables. */
OUT_OF_LINE void consider_tables(void)
{
    if (!small_max && tables_would_pay())
        create_tables();
    until_count = small_max ? SIZE_MAX : min_size(next_count / 4, COUNT_EVERY);
    next_count += until_count;
}

OUT_OF_LINE void *allocate_large_slowly(size_t size)
{
    flush_large(size);
    if (idle_classes && size >= FLUSH_FROM)
        flush_small();
    if (!until_count)
        consider_tables();
    return allocate(size);
}

/* While there are no tables, every size counts as large. */
INLINE void *allocate_large(size_t size)
{
    if (large_quick && block_size(at(large_quick)) == size)
        return quick_pop(&large_quick);
    if (--until_count == 0 || large_quick || (idle_classes && size >= FLUSH_FROM))
        return allocate_large_slowly(size);
    return bin_bits ? allocate(size) : allocate_at_top(size);
}

/* ================================ Resizing ================================ */

INLINE bool block_is_last(void *block)
{
    return after(block, block_size(block)) == top;
}

/* How large a block can get where it is, without a larger heap. */
INLINE size_t block_reach(void *block)
{
    void *next = after(block, block_size(block));
    return block_size(block) + (next == top           ? top_size()
                                : block_is_free(next) ? block_size(next)
                                                      : 0);
}

/* Gives a block any size within its reach. */
INLINE void *block_resize(void *block, size_t size)
{
    const size_t old_size = block_size(block);
    const tag_t flags = *block_tag(block) & PREV_FREE;
    if (block_is_last(block)) {
        *block_tag(block) = (tag_t)size | flags;
        top = after(block, size);
    } else {
        block_split(block, old_size + block_absorb(after(block, old_size)), size, flags);
    }
    return block;
}

/* Moves a block's start, and its data, `gain` bytes down into the free block before it. */
static void *block_slide(void *block, size_t gain)
{
    const size_t size = block_size(block), room = block_room_before(block);
    block_t *hole = before(block, room);
    void *moved = before(block, gain);
    bin_remove(hole);
    for (size_t done = 0; done < size - TAG_SIZE; done += gain) /* in pieces that do not overlap */
        memcpy(after(moved, done), after(block, done), min_size(gain, size - TAG_SIZE - done));
    *block_tag(moved) = (tag_t)(size + gain) | (gain < room ? PREV_FREE : 0);
    if (gain < room)
        bin_insert(hole, room - gain);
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

/* How far a block would slide down. 0 if the gain would not pay for the copy. */
INLINE size_t slide_gain(void *block)
{
    const size_t room = block_room_before(block), spare = room / SLIDE_SPARE;
    if (room < block_size(block) / SLACK)
        return 0;
    return spare < MIN_BLOCK ? room : room - align_up(spare);
}

/*
 * Enlarges a block by copying it. The copy always gets some slack, so a block that grows by small
 * steps is copied a bounded number of times over, whatever else the program does.
 */
OUT_OF_LINE void *block_move(void *block, size_t request)
{
    const size_t old_size = block_size(block), size = block_size_for(request);
    const size_t roomy =
        max_size(size, align_up(min_size(old_size + old_size / SLACK, MAX_REQUEST)));
    const size_t gain = slide_gain(block);
    if (gain && !bin_find(roomy) &&
        (block_reach(block) + gain >= roomy ||
         (block_is_last(block) && top_reserve(roomy - old_size - gain))))
        return block_resize(block_slide(block, gain), roomy);

    void *moved = roomy > size ? relocate(block, old_size - TAG_SIZE, roomy - TAG_SIZE) : NULL;
    if (!moved && block_is_last(block) && top_reserve(size - old_size))
        return block_resize(block, size); /* The heap is nearly full: do without slack. */
    return moved ? moved : relocate(block, old_size - TAG_SIZE, request);
}

/* The last block grows with the heap, at no cost in copying, unless there is free space to use. */
INLINE bool can_grow_with_heap(void *block, size_t size)
{
    return block_is_last(block) && !slide_gain(block) && !bin_find(size + size / SLACK) &&
           top_reserve(size - block_size(block));
}

OUT_OF_LINE void *block_realloc(void *block, size_t request)
{
    const size_t size = block_size_for(request);
    const size_t roomy = align_up(min_size(size + size / TOP_SLACK, MAX_STEP - ALIGNMENT));
    if (size > block_reach(block) && request <= small_max) /* So short a copy needs no care. */
        return relocate(block, block_size(block) - TAG_SIZE, request);
    if (size > block_reach(block))
        flush_large(size);
    if (size <= block_reach(block))
        return block_resize(block, size);
    return can_grow_with_heap(block, roomy) ? block_resize(block, roomy)
                                            : block_move(block, request);
}

/* A slot keeps its size. It moves if it is too small, or twice too large and there is a place. */
OUT_OF_LINE void *slot_realloc(void *slot, size_t slot_size, size_t request)
{
    if (request > slot_size)
        return relocate(slot, slot_size, request);
    void *moved = 2 * align_up(request) <= slot_size ? relocate(slot, request, request) : NULL;
    return moved ? moved : slot;
}

/* ================================ The interface ================================ */

static bool start_heap(void)
{
    const size_t padding = -((uintptr_t)mem_heap_lo() + mem_heapsize()) % ALIGNMENT;
    char *start = mem_sbrk((step_t)(padding + FIRST_BLOCK - TAG_SIZE));
    if (start == (void *)-1)
        return false;
    heap = memset(start + padding, 0, FIRST_BLOCK - TAG_SIZE);
    top = top_end = at(FIRST_BLOCK);
    bins = &((block_t *)heap)->next;
    classes = NULL;
    page_map = NULL;
    until_count = next_count = TABLES_FROM;
    small_max = last_bin = map_span = 0;
    bin_bits = idle_classes = drained_classes = large_quick = 0;
    return true;
}

void *mm_malloc(size_t size)
{
    if (size - 1 < small_max) /* 0 wraps round, and so fails this test and the next */
        return allocate_small(size);
    return size - 1 < MAX_REQUEST ? allocate_large(block_size_for(size)) : NULL;
}

void mm_free(void *ptr)
{
    const size_t distance = map_find(ptr);
    if (distance)
        slot_release(ptr, distance);
    else if (ptr && block_size(ptr) <= small_max)
        small_free(ptr, block_size(ptr));
    else if (ptr)
        large_free(ptr);
}

void *mm_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(ptr);
        return NULL;
    }
    if (size > MAX_REQUEST)
        return NULL;

    const size_t distance = map_find(ptr);
    if (distance)
        return slot_realloc(ptr, run_slot_size(before(ptr, distance)), size);
    const size_t old_size = block_size(ptr), new_size = block_size_for(size);
    if (new_size <= old_size && old_size - new_size <= old_size / SLACK)
        return ptr;
    return block_realloc(ptr, size);
}

void *mm_calloc(size_t count, size_t size)
{
    void *ptr = size && count <= SIZE_MAX / size ? mm_malloc(count * size) : NULL;
    return ptr ? memset(ptr, 0, count * size) : NULL;
}

/* ================================ The heap checker ================================ */

/* What the walk over the heap finds, for the lists to be checked against. */
typedef struct {
    uint64_t free_blocks, listed_runs; /* each a sum of `fingerprint`s */
    size_t block_count;
    uint16_t run_counts[CLASS_COUNT];
} census_t;

static void require(bool holds, const char *rule, const void *where)
{
    if (holds)
        return;
    fprintf(stderr, "mm_checkheap: at heap offset %lu, this does not hold: %s\n",
            (unsigned long)offset_of(where), rule);
    abort();
}

/* Two sets of blocks with the same sum of these are almost surely the same set. */
static uint64_t fingerprint(const void *block)
{
    const uint64_t mixed = offset_of(block) * (uint64_t)0x9e3779b97f4a7c15;
    return mixed ^ mixed >> 32;
}

static bool could_be_block(size_t offset)
{
    return offset >= FIRST_BLOCK && offset % ALIGNMENT == 0 && offset <= offset_of(top) - MIN_BLOCK;
}

static void check_run(run_t *run, census_t *census)
{
    require(run->class_index < CLASS_COUNT, "a run has a possible slot size", run);
    require(block_size(run) >= PAGE && run_slot_count(run) <= MAX_SLOTS,
            "a run has a possible size", run);
    size_t live = run_slot_count(run);
    const size_t slot_size = run_slot_size(run), slots_size = slot_size * live;
    for (size_t slot = run->free; slot; slot = *(distance_t *)after(run, slot)) {
        require(slot - FIRST_SLOT < slots_size && (slot - FIRST_SLOT) % slot_size == 0,
                "a run's free list leads to its own slots", run);
        require(live-- > 0, "a run's free list ends", run);
    }
    if (run->block.back)
        require(run_live(run) == live && (run->countdown || !live),
                "a listed run counts down to its mark", run);
    else
        require(!run->free && run->countdown == 1, "a parked run is full and waits for a free",
                run);
    census->listed_runs += run->block.back ? fingerprint(run) : 0;
    census->run_counts[run->class_index]++;
}

/* Checks the map's entries from `start` to `end`, and returns whether they mark a run. */
static bool check_map(size_t start, size_t end)
{
    const size_t first = start / PAGE + 1, last = min_size((end - 1) / PAGE, map_span / PAGE);
    const bool is_run = first <= last && page_map[first];
    for (size_t page = first; page <= last; page++)
        require(page_map[page] == (is_run ? page * PAGE - start : 0),
                "the map leads to the start of a run, or nowhere", at(start));
    require(!is_run || end <= map_span, "the map covers every run", at(start));
    return is_run;
}

static void check_blocks(census_t *census)
{
    bool prev_free = false;
    for (char *block = at(FIRST_BLOCK); block < top; block += block_size(block)) {
        const size_t size = block_size(block), start = offset_of(block);
        require(size >= MIN_BLOCK && size % ALIGNMENT == 0 && size <= (size_t)(top - block),
                "a block has a possible size", block);
        require((*block_tag(block) & FLAGS & ~(tag_t)FREE) == (prev_free ? PREV_FREE : 0),
                "a tag knows whether the block before it is free", block);
        if (block_is_free(block)) {
            require(!prev_free && !block_is_last(block), "free neighbours are coalesced", block);
            require(block_tag(block + size)[-1] == size, "a footer repeats the size", block);
            census->free_blocks += fingerprint(block);
        }
        if (check_map(start, start + size - TAG_SIZE)) {
            require(!block_is_free(block), "a run is an allocated block", block);
            check_run((run_t *)block, census);
        }
        prev_free = block_is_free(block);
        census->block_count++;
    }
    for (size_t page = offset_of(top) / PAGE + 1; page <= map_span / PAGE; page++)
        require(!page_map[page], "no run lies in the top", top);
}

/* Follows a link of a doubly linked list. A cycle would lead to a block whose `back` is wrong. */
static block_t *checked_follow(link_t *link)
{
    if (!*link)
        return NULL;
    require(could_be_block(*link), "a link leads into the heap", link);
    block_t *block = at(*link);
    require(block->back == offset_of(link), "links agree in both directions", block);
    return block;
}

static void check_bins(census_t *census)
{
    for (size_t bin = 0; bin <= last_bin; bin++) {
        require(!bins[bin] == !(bin_bits & bit(bin)), "the bitmap knows the bins in use",
                &bins[bin]);
        for (block_t *block = checked_follow(&bins[bin]); block;
             block = checked_follow(&block->next)) {
            require(block_is_free(block) && block_size(block) >= MIN_BLOCK &&
                        bin_of(block_size(block)) == bin,
                    "a bin has free blocks of its own sizes", block);
            census->free_blocks -= fingerprint(block);
        }
    }
    require(census->free_blocks == 0, "the bins have exactly the free blocks", bins);
}

/* Its blocks have from `least` to `most` bytes. */
static void check_quick_list(link_t *list, size_t least, size_t most, uint32_t most_depth)
{
    uint32_t depth_above = most_depth + 1;
    for (link_t link = *list; link; link = ((quick_t *)at(link))->block.next) {
        quick_t *quick = at(link);
        require(could_be_block(link) && !map_find(quick) && !block_is_free(quick) &&
                    block_size(quick) >= least && block_size(quick) <= most,
                "a quick list has allocated blocks of its own sizes", quick);
        require(quick->depth && quick->depth < depth_above &&
                    (link == *list || quick->depth == depth_above - 1) &&
                    (quick->depth == 1) == !quick->block.next,
                "a quick list counts down to its end", quick);
        depth_above = quick->depth;
    }
}

static void check_run_list(size_t index, link_t *list, census_t *census)
{
    for (block_t *block = checked_follow(list); block; block = checked_follow(&block->next)) {
        const run_t *run = (run_t *)block;
        require(run->class_index == index, "a class has runs of its own size", run);
        require(offset_of(run) == classes[index].runs || (run->free && run_live(run)),
                "only a class's first run is full or empty", run);
        require(run_live(run) || idle_classes & bit(index),
                "a class with an empty run is marked idle", run);
        require(list == &classes[index].runs || !run->mark, "a drained run has no mark", run);
        census->listed_runs -= fingerprint(run);
    }
}

static void check_class(size_t index, census_t *census)
{
    class_t *class = &classes[index];
    const size_t size = (index + 1) * ALIGNMENT;
    require(class->run_count == census->run_counts[index], "a class counts its runs", class);
    require(!class->drained || drained_classes & bit(index),
            "a class with a drained run is marked so", class);
    require(!class->quick || idle_classes & bit(index), "a class with quick blocks is marked idle",
            class);
    check_run_list(index, &class->runs, census);
    check_run_list(index, &class->drained, census);
    check_quick_list(&class->quick, size, size, QUICK_MAX);
}

/* Checks every invariant. Prints nothing unless `verbose`, or one is broken: then it aborts. */
static void check_heap(bool verbose)
{
    census_t census = {0};
    require(top >= heap + FIRST_BLOCK && top <= top_end &&
                top_end - TAG_SIZE == (char *)mem_heap_hi() + 1,
            "the top ends where the heap does", top);
    require(((quick_t *)heap)->depth == 0, "the stub is empty", heap);
    check_blocks(&census);
    check_bins(&census);
    check_quick_list(&large_quick, small_max + 1, SIZE_MAX, LARGE_QUICK_MAX);
    for (size_t index = 0; classes && index < CLASS_COUNT; index++)
        check_class(index, &census);
    require(census.listed_runs == 0, "the classes list exactly the runs that are not parked", heap);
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
