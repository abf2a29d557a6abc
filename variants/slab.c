/*
 * slab.c - The fast end: pages of one size class, in the style of tcmalloc and mimalloc.
 *
 * A small request gets a slot in a page: 1 KiB at a 1 KiB boundary, cut into equal slots with no
 * tags. Each size class has one LIFO list of its free slots, whichever pages they are in. So malloc
 * pops a list, and free pushes one, after a look in a table that has an entry for each KiB of heap.
 *
 *     heap    |  block   | gap |   page    |   page    |      block      | top ...
 *     table   0          0     24          48          0           0
 *
 * A large request gets a block with boundary tags, from segregated lists. A block that is freed
 * first waits in a cache, not coalesced, in case the same size is wanted again.
 *
 *     block   | header | payload ...              | footer |
 *     free    | header | next | prev | unused ... | footer |
 *
 * Nothing counts a page's free slots as they come and go: that is where the speed comes from. Only
 * when the heap is about to grow does a sweep give back the cached blocks, and pages that are all
 * free.
 *
 * The price is space. Every class in use holds a page, a page with one live slot cannot serve
 * another size, and aligning a page leaves a gap. mm.c makes the other choice each time.
 */
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

#if defined CMU_INTERFACE && CMU_INTERFACE /* CMU's and Penn State's labs */
#undef ALIGNMENT
#define ALIGNMENT 16
#define MAX_REQUEST ((size_t)INTPTR_MAX / 2)
#undef memcpy /* On macOS these two are macros already. */
#undef memset
#define memcpy mem_memcpy
#define memset mem_memset
#define INIT_OK true
#define INIT_FAILED false
typedef bool init_status_t;
typedef intptr_t step_t;
#else
#include "config.h"
#define MAX_REQUEST ((size_t)INT_MAX / 8 * 7) /* mem_sbrk takes an int */
#define INIT_OK 0
#define INIT_FAILED (-1)
typedef int init_status_t;
typedef int step_t;
#endif

#if !defined DRIVER && !defined NO_TEAM
team_t team = {
    "slab",      /* team name */
    "malloclab", /* first member's name */
    "malloclab", /* first member's id */
    "",          /* second member's name, if any */
    "",          /* second member's id */
};
#endif

void *mm_calloc(size_t count, size_t size);

/* ---- Tuning ---- */

/* A larger page means fewer slow calls, and more space held by classes that are hardly used. */
#define PAGE 1024

/* The largest slot. More classes make more requests fast, and hold more pages. */
#define SMALL_MAX 256

/* A sweep waits until 1/SWEEP_SHARE of the heap was freed: its time, against idle pages. */
#define SWEEP_SHARE 8

/*
 * A slot that a sweep had to leave delays the next as much as so many new ones: it is walked again.
 */
#define SWEEP_PATIENCE 4

/*
 * The heap grows by 1/GROWTH_SHARE more than it must: fewer calls of mem_sbrk, against an unused
 * top.
 */
#define GROWTH_SHARE 256

/* The caches are emptied once they hold 1/CACHE_SHARE of the heap. */
#define CACHE_SHARE 32

/* The largest block that is cached. */
#define CACHED_MAX 8192

/* The table covers no more of the heap than this. Above it there are only blocks. */
#define MAX_SPAN ((size_t)1 << 30)

/* ---- Layout ---- */

#define IN_HEAP __attribute__((may_alias))
#define SLOW __attribute__((noinline)) /* so that the fast paths save no registers */

typedef size_t IN_HEAP tag_t; /* a size, and FREE */

typedef struct IN_HEAP slot {
    struct slot *next;
} slot_t;

/* A block is known by the address of its header. */
typedef struct IN_HEAP block {
    tag_t header;
    struct block *next, *prev; /* while it is free */
} block_t;

typedef struct IN_HEAP {
    uint8_t size_class; /* the slot size over ALIGNMENT, or 0 if this KiB is no page */
    uint8_t free_slots; /* only during a sweep */
} entry_t;

#define FREE 1U
#define GRAIN 16 /* Blocks come in these, so that any gap has room for two tags. */
#define MIN_LISTED 32
#define BIN_COUNT 64
#define CACHE_COUNT 64
#define CLASS_COUNT (SMALL_MAX / ALIGNMENT + 1)

/* At the start of the heap. */
typedef struct IN_HEAP {
    slot_t *slots[CLASS_COUNT];
    block_t *bins[BIN_COUNT];
    block_t *caches[CACHE_COUNT]; /* each shared by several sizes */
} roots_t;

static roots_t *roots;
static char *heap, *first_block, *top, *heap_end;
static uint64_t bin_bits; /* set for each bin that has a block */
static size_t cached_bytes;
static entry_t *table;
static size_t table_span; /* the bytes of heap that it covers */
static ptrdiff_t
    sweep_due; /* in units of ALIGNMENT: freed since the last sweep, less what that left */

static size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

static size_t offset_of(const void *address)
{
    return (uintptr_t)address - (uintptr_t)heap;
}

/* The class of the page that has `address`, or 0. */
static size_t class_at(const void *address)
{
    return offset_of(address) < table_span ? table[offset_of(address) / PAGE].size_class : 0;
}

/* ---- Blocks ---- */

static size_t tag_size(tag_t tag)
{
    return tag & ~(tag_t)FREE;
}

static block_t *block_of(void *payload)
{
    return (block_t *)(void *)((char *)payload - ALIGNMENT);
}

static size_t block_size_for(size_t request)
{
    const size_t size = round_up(ALIGNMENT + request + sizeof(tag_t), GRAIN);
    return size < MIN_LISTED ? MIN_LISTED : size;
}

static void set_tags(void *start, size_t size, tag_t flag)
{
    *(tag_t *)start = ((tag_t *)(void *)((char *)start + size))[-1] = size | flag;
}

/* Four bins for each doubling from MIN_LISTED. The last takes all that is larger. */
static size_t bin_of(size_t size)
{
    /* A float's top bits are the logarithm, and then the two bits after the size's highest. */
    const union {
        float value;
        uint32_t bits;
    } number = {(float)(int64_t)size}, smallest = {MIN_LISTED};
    const size_t bin = (number.bits >> 21) - (smallest.bits >> 21);
    return bin < BIN_COUNT ? bin : BIN_COUNT - 1;
}

/* Makes the bytes a free block. One with no room for links waits until a neighbour takes it in. */
static inline void list_insert(void *start, size_t size)
{
    block_t *block = start;
    if (size)
        set_tags(block, size, FREE);
    if (size < MIN_LISTED)
        return;
    const size_t bin = bin_of(size);
    block->prev = NULL;
    block->next = roots->bins[bin];
    if (block->next)
        block->next->prev = block;
    roots->bins[bin] = block;
    bin_bits |= (uint64_t)1 << bin;
}

/* Returns the block's size. */
static inline size_t list_remove(const block_t *block)
{
    const size_t size = tag_size(block->header);
    if (size < MIN_LISTED)
        return size;
    if (block->next)
        block->next->prev = block->prev;
    if (block->prev)
        block->prev->next = block->next;
    else if ((roots->bins[bin_of(size)] = block->next) == NULL)
        bin_bits &= ~((uint64_t)1 << bin_of(size));
    return size;
}

/* The size of the free block that has a tag here, or 0. A page has no tags. */
static size_t free_size_at(const void *tag)
{
    return !class_at(tag) && *(const tag_t *)tag & FREE ? tag_size(*(const tag_t *)tag) : 0;
}

/* Frees some bytes, coalesced with free neighbours or with the top. */
SLOW static void release(char *start, size_t size)
{
    char *end = start + size;
    const size_t before = free_size_at(start - sizeof(tag_t));
    if (before)
        list_remove((void *)(start -= before));
    if (end == top)
        top = start;
    else
        list_insert(start,
                    (size_t)(end - start) + (free_size_at(end) ? list_remove((void *)end) : 0));
}

/* The first block of the size's own bin if it fits, or else of the next bin that has one. */
static inline block_t *find_fit(size_t size)
{
    const size_t bin = bin_of(size);
    block_t *block = roots->bins[bin];
    if (block && tag_size(block->header) >= size)
        return block;
    const uint64_t larger = bin_bits >> bin >> 1;
    return larger ? roots->bins[bin + 1 + (size_t)__builtin_ctzll(larger)] : NULL;
}

/* Makes the top at least `size` bytes. */
static bool reserve_top(size_t size)
{
    if (size <= (size_t)(heap_end - top))
        return true;
    const size_t missing = size - (size_t)(heap_end - top);
    const size_t extra =
        offset_of(top) < MAX_SPAN ? offset_of(top) / GROWTH_SHARE / GRAIN * GRAIN : 0;
    const size_t step = mem_sbrk((step_t)(missing + extra)) != (void *)-1  ? missing + extra
                        : extra && mem_sbrk((step_t)missing) != (void *)-1 ? missing
                                                                           : 0;
    heap_end += step;
    return step != 0;
}

/* ---- Sweeping ---- */

/* Takes the slots of pages that are all free off a class's list, and frees those pages. */
static void sweep_class(size_t size_class)
{
    const size_t capacity = PAGE / (size_class * ALIGNMENT);
    for (const slot_t *slot = roots->slots[size_class]; slot; slot = slot->next)
        table[offset_of(slot) / PAGE].free_slots++;

    slot_t **link = &roots->slots[size_class];
    for (slot_t *slot; (slot = *link) != NULL;) {
        entry_t *entry = &table[offset_of(slot) / PAGE];
        /* In an empty page the count goes on up, to find its last slot. */
        if (entry->free_slots < capacity) {
            entry->free_slots = 0;
            sweep_due -= (ptrdiff_t)(size_class * SWEEP_PATIENCE);
            link = &slot->next;
            continue;
        }
        *link = slot->next;
        if (entry->free_slots++ == 2 * capacity - 1) {
            *entry = (entry_t){0, 0};
            release(heap + offset_of(slot) / PAGE * PAGE, PAGE);
        }
    }
}

/* Returns whether it swept. */
static bool sweep_if_due(void)
{
    const bool has_cached = cached_bytes > offset_of(top) / CACHE_SHARE;
    const bool has_slots = sweep_due > (ptrdiff_t)(offset_of(top) / SWEEP_SHARE / ALIGNMENT);
    for (size_t i = 0; has_cached && i < CACHE_COUNT; i++) {
        for (block_t *block; (block = roots->caches[i]) != NULL; cached_bytes = 0) {
            roots->caches[i] = block->next;
            release((char *)block, block->header);
        }
    }
    if (has_slots)
        sweep_due = 0;
    for (size_t size_class = 1; has_slots && size_class < CLASS_COUNT; size_class++)
        sweep_class(size_class);
    return has_cached || has_slots;
}

/* ---- Allocating ---- */

SLOW static void *cut_block(size_t size)
{
    block_t *block = find_fit(size);
    if (block) {
        list_insert((char *)block + size, list_remove(block) - size);
    } else {
        if (size > (size_t)(heap_end - top) && sweep_if_due())
            return cut_block(size);
        if (!reserve_top(size))
            return NULL;
        block = (void *)top;
        top += size;
    }
    set_tags(block, size, 0);
    return (char *)block + ALIGNMENT;
}

static block_t **cache_for(size_t size)
{
    return &roots->caches[size / GRAIN % CACHE_COUNT];
}

static inline void *allocate_block(size_t request)
{
    if (request - 1 >= MAX_REQUEST) /* 0 wraps round */
        return NULL;
    const size_t size = block_size_for(request);
    block_t **cache = cache_for(size), *block = *cache;
    if (!block || block->header != size)
        return cut_block(size);
    *cache = block->next;
    cached_bytes -= size;
    return (char *)block + ALIGNMENT;
}

static inline void free_block(void *payload)
{
    block_t *block = block_of(payload);
    const size_t size = block->header;
    if (size > CACHED_MAX) {
        release((char *)block, size);
        return;
    }
    block->next = *cache_for(size);
    *cache_for(size) = block;
    cached_bytes += size;
}

/* Moves the table to a larger block, if it does not reach a new page at the top. */
static bool extend_table(void)
{
    if (offset_of(top) + 2 * PAGE <= table_span || table_span == MAX_SPAN)
        return true;
    const size_t wanted = round_up(offset_of(top) + offset_of(top) / 2, PAGE) + 64 * PAGE;
    const size_t span = offset_of(top) < MAX_SPAN / 2 ? wanted : MAX_SPAN;
    entry_t *larger = allocate_block(span / PAGE * sizeof *table), *old = table;
    if (!larger)
        return false;
    memset(larger, 0, span / PAGE * sizeof *table);
    if (old)
        memcpy(larger, old, table_span / PAGE * sizeof *table);
    table = larger;
    table_span = span;
    if (old)
        free_block(old);
    return true;
}

static char *next_boundary(const void *address)
{
    return heap + round_up(offset_of(address), PAGE);
}

static bool holds_page(const block_t *block)
{
    return block && next_boundary(block) + PAGE <= (const char *)block + tag_size(block->header) &&
           offset_of(next_boundary(block)) < table_span;
}

static char *take_page(void)
{
    block_t *block = find_fit(PAGE);
    if (!holds_page(block))
        block = find_fit(2 * PAGE);
    char *start = holds_page(block) ? (char *)block : top, *page = next_boundary(start);
    if (start != top) {
        list_insert(page + PAGE, (size_t)(start + list_remove(block) - page) - PAGE);
    } else {
        if (page + PAGE > heap_end && sweep_if_due())
            return take_page();
        if (offset_of(page) >= table_span || !reserve_top((size_t)(page - top) + PAGE))
            return NULL;
        top = page + PAGE;
    }
    list_insert(start, (size_t)(page - start));
    return page;
}

/* Serves a small request whose class has no free slot. */
SLOW static void *allocate_page(size_t request)
{
    const size_t size_class = (request + ALIGNMENT - 1) / ALIGNMENT, size = size_class * ALIGNMENT;
    char *page = extend_table() ? take_page() : NULL;
    if (!page)
        return allocate_block(request);
    table[offset_of(page) / PAGE].size_class = (uint8_t)size_class;
    slot_t **link = &roots->slots[size_class];
    for (char *slot = page + size; slot + size <= page + PAGE; slot += size) {
        *link = (void *)slot;
        link = &(*link)->next;
    }
    *link = NULL;
    return page;
}

/* Gives a block a new size where it is, if the free space after it allows. */
static bool resize_block(block_t *block, size_t size)
{
    char *start = (char *)block, *end = start + block->header;
    if (end == top) {
        if (size > block->header && !reserve_top(size - block->header))
            return false;
        top = start + size;
    } else {
        const size_t after = free_size_at(end);
        if (size > block->header + after)
            return false;
        if (after)
            list_remove((void *)end);
        list_insert(start + size, block->header + after - size);
    }
    set_tags(block, size, 0);
    return true;
}

/* What grows once often grows again, so a small payload that moves gets half as much again. */
SLOW static void *resize(void *ptr, size_t room, size_t request)
{
    if (!class_at(ptr) && resize_block(block_of(ptr), block_size_for(request)))
        return ptr;
    const size_t roomy = room + room / 2;
    void *moved = mm_malloc(roomy > request && roomy <= PAGE ? roomy : request);
    if (moved) {
        memcpy(moved, ptr, room);
        mm_free(ptr);
    }
    return moved;
}

/* ---- The interface ---- */

init_status_t mm_init(void)
{
    /* The last word before the first block is 0, which reads as an allocated footer. */
    const size_t size = round_up(sizeof *roots + sizeof(tag_t), GRAIN);
    heap = mem_sbrk((step_t)size);
    if (heap == (void *)-1)
        return INIT_FAILED;
    roots = memset(heap, 0, size);
    first_block = top = heap_end = heap + size;
    bin_bits = 0;
    table = NULL;
    table_span = cached_bytes = 0;
    sweep_due = 0;
    return INIT_OK;
}

void *mm_malloc(size_t size)
{
    if (size - 1 >= SMALL_MAX)
        return allocate_block(size);
    slot_t **list = &roots->slots[(size + ALIGNMENT - 1) / ALIGNMENT], *slot = *list;
    if (!slot)
        return allocate_page(size);
    *list = slot->next;
    return slot;
}

void mm_free(void *ptr)
{
    const size_t size_class = class_at(ptr);
    if (size_class) {
        slot_t *slot = ptr;
        slot->next = roots->slots[size_class];
        roots->slots[size_class] = slot;
        sweep_due += (ptrdiff_t)size_class;
    } else if (ptr) {
        free_block(ptr);
    }
}

void *mm_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return mm_malloc(size);
    if (size == 0)
        mm_free(ptr);
    if (size - 1 >= MAX_REQUEST)
        return NULL;
    const size_t size_class = class_at(ptr);
    const size_t room =
        size_class ? size_class * ALIGNMENT : block_of(ptr)->header - ALIGNMENT - sizeof(tag_t);
    return size <= room && (size_class || size > room / 2) ? ptr : resize(ptr, room, size);
}

void *mm_calloc(size_t count, size_t size)
{
    void *ptr = size && count <= SIZE_MAX / size ? mm_malloc(count * size) : NULL;
    return ptr ? memset(ptr, 0, count * size) : NULL;
}

/* ---- The heap checker ---- */

static void require(bool holds, const char *rule, const void *where)
{
    if (holds)
        return;
    fprintf(stderr, "mm_checkheap: at heap offset %zu, this does not hold: %s\n", offset_of(where),
            rule);
    abort();
}

static void check_heap(void)
{
    size_t listed = 0, slot_room = 0;
    bool was_free = false;
    for (char *start = first_block; start < top;) {
        const size_t size_class = class_at(start),
                     size = size_class ? PAGE : tag_size(*(tag_t *)(void *)start);
        const bool is_free = free_size_at(start);
        require(size && size % GRAIN == 0 && size <= (size_t)(top - start),
                "a block has a possible size", start);
        require(size_class || *(tag_t *)(void *)start == ((tag_t *)(void *)(start + size))[-1],
                "header and footer agree", start);
        require(!is_free || (!was_free && start + size < top), "free neighbours are coalesced",
                start);
        listed += is_free && size >= MIN_LISTED;
        slot_room += size_class ? PAGE : 0;
        was_free = is_free;
        start += size;
    }
    for (size_t bin = 0; bin < BIN_COUNT; bin++) {
        require(!roots->bins[bin] == !(bin_bits >> bin & 1), "the bitmap knows the bins in use",
                roots);
        for (const block_t *block = roots->bins[bin]; block; block = block->next)
            require(listed-- > 0 && free_size_at(block) && bin_of(free_size_at(block)) == bin,
                    "a bin has free blocks of its own sizes", block);
    }
    require(listed == 0, "every free block is in a bin", roots);
    for (size_t size_class = 1; size_class < CLASS_COUNT; size_class++) {
        for (const slot_t *slot = roots->slots[size_class]; slot; slot = slot->next) {
            require(class_at(slot) == size_class &&
                        offset_of(slot) % PAGE % (size_class * ALIGNMENT) == 0 &&
                        slot_room >= size_class * ALIGNMENT,
                    "a class lists its own slots, once each", slot);
            slot_room -= size_class * ALIGNMENT;
        }
    }
}

#if defined CMU_INTERFACE && CMU_INTERFACE
bool mm_checkheap(int line)
{
    (void)line;
    check_heap();
    return true;
}
#else
void mm_checkheap(int verbose);
void mm_checkheap(int verbose)
{
    (void)verbose;
    check_heap();
}
#endif
