/* checks.h - The parts of a checked replay. Only this stage uses them. */
#ifndef CHECKS_H
#define CHECKS_H

#include "driver/run/run.h"

/* ---- check.c ---- */

/*
 * Runs the pass that `outcome` names, and records any fault there. Fills in `placements`, one for
 * each request, unless that is NULL.
 */
void check_pass(const struct run *run, struct placement *placements, struct outcome *outcome);

/* The request that last sized the live block around `address`, or NULL. For the crash handler. */
const struct request *check_block_at(uintptr_t address);

/* ---- live.c ---- */

struct block {
    unsigned char *payload; /* NULL if the slot has no block */
    size_t size;
    const struct request *origin;
    uint64_t key; /* of its pattern */
};

struct live {
    struct block *blocks; /* one for each of the trace's slots */
    size_t slot_count;
    uint64_t *occupied; /* a bit for each granule of the heap: it is in a live payload */
    void *tree;         /* the blocks by address, in a heap too large for that */
    size_t count, bytes;
};

/* With a `max_heap` of 0 it uses the tree. */
struct live live_create(size_t slot_count, size_t max_heap);
void live_destroy(struct live *live);

/* The block must lie in the heap, and overlap no other. */
void live_add(struct live *live, size_t slot, struct block block);
void live_remove(struct live *live, size_t slot);

/* A live block that shares a byte with `block`, which lies in the heap; or NULL. */
const struct block *live_overlap(const struct live *live, const struct block *block);

/* The same for any addresses. Slow, so only for describing a fault. */
const struct block *live_search(const struct live *live, uintptr_t address, size_t size);

/* With a million blocks live, most of the time would go on waiting for memory. */
void live_prefetch(const struct live *live, size_t soon, size_t later);

size_t block_offset(const struct block *block);

/* ---- junk.c ---- */

/* Read as a boundary tag, one says "allocated" and the other "free". */
#define JUNK_ODD 0xa5
#define JUNK_EVEN 0x5a

/* Takes charge of a newly reserved heap of `limit` bytes. */
void junk_attach(size_t limit);

/* Covers everything that earlier passes left in the heap with `byte`. */
void junk_reset(unsigned char byte);

/* Call before the heap grows to `heap_size` bytes. Returns whether the new part was written to. */
bool junk_hand_out(size_t heap_size);

/* Has anything been written in the `reach` bytes above the top? */
bool junk_disturbed(size_t reach);

/* ---- pattern.c ---- */

/* With this in it, a key stands for its own low byte, repeated: how the courses fill a payload. */
#define PATTERN_PLAIN (UINT64_C(1) << 63)

/* Both act on payload[from] up to payload[to - 1]. */
void pattern_fill(unsigned char *payload, uint64_t key, size_t from, size_t to);

/* Returns the offset of the first wrong byte, or `to` if there is none. */
size_t pattern_mismatch(const unsigned char *payload, uint64_t key, size_t from, size_t to);

/* ---- address.c ---- */

/* Is this what is left of a pointer into the heap after a trip through 4 bytes of memory? */
bool address_is_cut(uintptr_t address);

/* Says where the address lies, such as "24 bytes past the top of the heap". */
void address_describe(uintptr_t address, char *text, size_t size);

/* ---- crash.c ---- */

/* Saves each later child some work. */
void crash_prepare(void);

/* From now on, a fatal signal fills in `crash` before it ends this process. */
void crash_catch(struct crash *crash);

#endif
