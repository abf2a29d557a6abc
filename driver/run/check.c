#include "check.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>

#include "driver/base/arrays.h"
#include "driver/base/fail.h"
#include "driver/input/course.h"
#include "driver/run/address.h"
#include "driver/run/allocator.h"
#include "driver/run/bitmap.h"
#include "driver/run/junk.h"
#include "driver/run/pattern.h"
#include "memlib.h"

/* Payloads start on these, so two that share one overlap. */
#define GRANULE 8

/* How far above the heap to look for writes: after each request, and once at the end. */
#define NEAR_REACH 32
#define FAR_REACH ((size_t)20 << 20)

#define LOOK_AHEAD 4 /* requests */

struct block {
    unsigned char *payload; /* NULL if the slot has no block */
    size_t size;
    const struct request *origin;
    uint64_t key; /* of its pattern */
};

/* The pass in progress. It is global because memlib's hook and the crash handler need it. */
static struct checker {
    const struct trace *trace;
    struct outcome *outcome;
    size_t max_heap;
    size_t heap_bytes; /* after the last call */
    struct block *blocks;
    uint64_t *occupied; /* a bit for each granule of the heap: it is in a live payload */
    uint64_t *vacated;  /* the same: a payload that has been freed started here */
    uint64_t next_key;
    uint32_t line;
} pass;

#define BLOCK_FORMAT "live block %" PRId32 " (allocated at line %" PRIu32 ", %zu bytes)"
#define BLOCK_ARGS(block) (block)->origin->id, (block)->origin->line, (block)->size

/* Returns false, so that a check can `return fail(...)`. */
PRINTF_LIKE(2) static bool fail(enum fault fault, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(pass.outcome->detail, sizeof pass.outcome->detail, format, args);
    va_end(args);
    pass.outcome->fault = fault;
    return false;
}

/* ---- Calls into the allocator ---- */

static void note_write_above_top(bool written)
{
    if (written && !pass.outcome->above_top_line)
        pass.outcome->above_top_line = pass.line;
}

static int watch_sbrk(int incr)
{
    if (incr < 0 || (size_t)incr > pass.max_heap - mem_heapsize()) {
        pass.outcome->heap_exhausted = true;
        return pass.outcome->call != CALL_CALLOC_TEST; /* A full heap is no error there. */
    }
    note_write_above_top(junk_hand_out(mem_heapsize() + (size_t)incr));
    return true;
}

static void enter_allocator(void)
{
    pass.outcome->heap_exhausted = false;
    pass.outcome->in_allocator = true;
}

static bool leave_allocator(void)
{
    pass.outcome->in_allocator = false;
    pass.outcome->requests_done = pass.outcome->request + (pass.outcome->call != CALL_INIT);
    if (mem_heapsize() < pass.heap_bytes)
        return fail(FAULT_HEAP_SHRANK, "reset the heap, which only mm_init may do");
    pass.heap_bytes = mem_heapsize();
    note_write_above_top(junk_disturbed(NEAR_REACH));
    return true;
}

/* ---- Live blocks ---- */

static size_t block_offset(const struct block *block)
{
    return (uintptr_t)block->payload - (uintptr_t)mem_heap_lo();
}

static size_t first_granule(const struct block *block)
{
    return block_offset(block) / GRANULE;
}

static size_t end_granule(const struct block *block)
{
    return (block_offset(block) + block->size + GRANULE - 1) / GRANULE;
}

/* Slow, so only for describing a fault. */
static const struct block *find_block(uintptr_t address, size_t size)
{
    for (size_t slot = 0; pass.blocks && slot < pass.trace->slot_count; slot++) {
        const struct block *block = &pass.blocks[slot];
        const uintptr_t start = (uintptr_t)block->payload;
        if (block->size && start < address + size && address < start + block->size)
            return block;
    }
    return NULL;
}

const struct request *check_block_at(uintptr_t address)
{
    const struct block *block = find_block(address, 1);
    return block ? block->origin : NULL;
}

/* Checks where the allocator put a block that is not yet in `pass.blocks`. */
static bool check_placement(const struct block *block)
{
    const uintptr_t address = (uintptr_t)block->payload;
    if (!address)
        return !block->size || fail(FAULT_NULL, "failed: it returned NULL%s",
                                    pass.outcome->heap_exhausted ? ", out of heap" : "");
    if (block_offset(block) > mem_heapsize() ||
        block->size > mem_heapsize() - block_offset(block)) {
        pass.outcome->cut_pointer = address_is_cut(address);
        return fail(FAULT_OUTSIDE,
                    "returned 0x%" PRIxPTR ", and %zu bytes there lie outside the heap (%p to %p)",
                    address, block->size, mem_heap_lo(), mem_heap_hi());
    }
    if (address % course.alignment != 0)
        return fail(FAULT_MISALIGNED, "returned 0x%" PRIxPTR ", which is not aligned to %zu bytes",
                    address, course.alignment);
    if (bitmap_any(pass.occupied, first_granule(block), end_granule(block))) {
        const struct block *other = find_block(address, block->size);
        return fail(FAULT_OVERLAP, "returned 0x%" PRIxPTR ", which overlaps " BLOCK_FORMAT " at %p",
                    address, BLOCK_ARGS(other), (void *)other->payload);
    }
    return true;
}

static bool check_payload(const struct block *block)
{
    const size_t wrong = pattern_mismatch(block->payload, block->key, 0, block->size);
    return wrong == block->size ||
           fail(FAULT_DAMAGE, "overwrote byte %zu of " BLOCK_FORMAT, wrong, BLOCK_ARGS(block));
}

static bool check_all_payloads(void)
{
    for (size_t slot = 0; slot < pass.trace->slot_count; slot++)
        if (!check_payload(&pass.blocks[slot]))
            return false;
    pass.outcome->requests_clean = pass.outcome->requests_done;
    return true;
}

static void set_live(const struct block *block, bool live)
{
    if (block->size)
        bitmap_assign(pass.occupied, first_granule(block), end_granule(block), live);
    pass.outcome->live_bytes += live ? block->size : -block->size;
}

/* Gathers evidence on whether this allocator ever uses freed memory again. */
static void note_move(const struct block *old, const struct block *new)
{
    struct outcome *outcome = pass.outcome;
    if (outcome->reused_any || old->payload == new->payload)
        return;
    if (new->size)
        outcome->reused_any = bitmap_any(pass.vacated, first_granule(new), end_granule(new));
    if (old->size) {
        bitmap_assign(pass.vacated, first_granule(old), first_granule(old) + 1, true);
        outcome->freed_any = true;
    }
}

/* ---- One request ---- */

static void *serve(const struct request *request, void *old_payload)
{
    if (request->kind == REQUEST_ALLOC)
        return mm_allocator.malloc(request->size);
    if (request->kind == REQUEST_REALLOC)
        return mm_allocator.realloc(old_payload, request->size);
    mm_allocator.free(old_payload);
    return NULL;
}

/* Every request turns an old block into a new one. Malloc has no old block, and free no new one. */
static bool check_request(const struct request *request)
{
    struct block *slot = &pass.blocks[request->slot];
    const struct block old = *slot;
    if (!check_payload(&old))
        return false;

    enter_allocator();
    struct block new = {serve(request, old.payload), request->size, request,
                        old.size ? old.key : pass.next_key++};
    if (!leave_allocator())
        return false;
    set_live(&old, false);
    *slot = (struct block){0};

    if (request_ends_block(request)) {
        if (course.realloc_zero_is_null && old.payload && new.payload)
            return fail(FAULT_NOT_NULL, "returned %p for size 0, not NULL", (void *)new.payload);
        new.payload = NULL;
    }
    if (!check_placement(&new))
        return false;
    const size_t kept = old.size < new.size ? old.size : new.size;
    const size_t wrong =
        new.payload == old.payload ? kept : pattern_mismatch(new.payload, new.key, 0, kept);
    if (wrong < kept)
        return fail(FAULT_COPY, "did not preserve byte %zu of " BLOCK_FORMAT " when it moved it",
                    wrong, BLOCK_ARGS(&old));

    pattern_fill(new.payload, new.key, kept, new.size);
    set_live(&new, true);
    note_move(&old, &new);
    *slot = new;
    return true;
}

static void ignore_signal(int signal_number)
{
    (void)signal_number;
}

/* A debugger stops at the trap. Without one, the run goes on. */
static void break_before(const struct request *request)
{
    fprintf(stderr, "Line %" PRIu32 " (%s) is next. In gdb: tbreak %s, then continue.\n",
            request->line, request_text(request).text, request_function(request));
    signal(SIGTRAP, ignore_signal);
    raise(SIGTRAP);
}

/* The optional checks, which follow mm_init and each request. */
static bool check_between(const struct check_extras *extras)
{
    const size_t done = pass.outcome->requests_done;
    const bool sweep = extras->sweep_every && done > extras->sweep_from &&
                       (done - extras->sweep_from) % extras->sweep_every == 0;
    if (sweep && !check_all_payloads())
        return false;
    if (!extras->call_checkheap || !mm_allocator.checkheap)
        return true;
    pass.outcome->in_checkheap = true;
    enter_allocator();
    mm_allocator.checkheap(0);
    pass.outcome->in_checkheap = false;
    return leave_allocator();
}

/* ---- calloc ---- */

static bool check_calloc(size_t count, size_t size)
{
    enter_allocator();
    const struct block block = {.payload = mm_allocator.calloc(count, size), .size = count * size};
    if (!leave_allocator())
        return false;
    if (!block.payload && pass.outcome->heap_exhausted)
        return true;
    if (size > SIZE_MAX / count) {
        pass.outcome->calloc_overflows = block.payload != NULL;
        return true;
    }
    if (!check_placement(&block))
        return false;
    for (size_t i = 0; block.payload && i < block.size; i++)
        if (block.payload[i])
            return fail(FAULT_NOT_ZEROED, "left byte %zu of %zu * %zu not zero", i, count, size);
    pattern_fill(block.payload, pass.next_key++, 0, block.size);
    enter_allocator();
    mm_allocator.free(block.payload);
    return leave_allocator();
}

/*
 * Traces have no calloc, so it is tried on the used heap that a trace leaves, after space has been
 * measured. Each size comes twice, so that the second call can get the first one's memory.
 */
static bool check_callocs(void)
{
    static const size_t shapes[][2] = {{1, 1}, {7, 3}, {8, 8}, {100, 12}, {3, 2731}};
    pass.outcome->call = CALL_CALLOC_TEST;
    pass.outcome->request = (uint32_t)pass.trace->count;
    for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++)
        if (!check_calloc(shapes[i / 2][0], shapes[i / 2][1]))
            return false;
    return check_calloc(16, SIZE_MAX / 16 + 2) && check_all_payloads();
}

/* ---- One pass ---- */

/* With a million blocks live, most of the time would go on waiting for memory. */
static void prefetch_after(size_t index)
{
    const struct request *requests = pass.trace->requests;
    if (index + 2 * LOOK_AHEAD >= pass.trace->count)
        return;
    __builtin_prefetch(&pass.blocks[requests[index + 2 * LOOK_AHEAD].slot]);
    const struct block *block = &pass.blocks[requests[index + LOOK_AHEAD].slot];
    if (block->size) {
        __builtin_prefetch(block->payload);
        __builtin_prefetch(&pass.occupied[first_granule(block) / 64]);
    }
}

static bool check_trace(const struct check_extras *extras)
{
    struct outcome *outcome = pass.outcome;
    enter_allocator();
    const int status = mm_allocator.init();
    if (!leave_allocator())
        return false;
    if (status < 0)
        return fail(FAULT_INIT, "failed: it returned %d", status);
    if (!check_between(extras))
        return false;

    uint32_t break_line = extras->break_line;
    for (uint32_t i = 0; i < pass.trace->count; i++) {
        const struct request *request = &pass.trace->requests[i];
        pass.line = request->line;
        outcome->call = CALL_REQUEST;
        outcome->request = i;
        if (break_line && request->line >= break_line) {
            break_before(request);
            break_line = 0;
        }
        prefetch_after(i);
        if (!check_request(request) || !check_between(extras))
            return false;
        if (outcome->live_bytes > outcome->peak_bytes)
            outcome->peak_bytes = outcome->live_bytes;
        if (extras->placements)
            extras->placements[i] =
                (struct placement){block_offset(&pass.blocks[request->slot]), mem_heapsize()};
    }
    outcome->heap_bytes = mem_heapsize();
    if (extras->search_above_top)
        note_write_above_top(junk_disturbed(FAR_REACH));
    return check_all_payloads() && (!mm_allocator.calloc || check_callocs());
}

bool check_pass(const struct trace *trace, const struct check_extras *extras, size_t max_heap,
                struct outcome *outcome)
{
    pass = (struct checker){
        .trace = trace,
        .outcome = outcome,
        .max_heap = max_heap,
        .blocks = xcalloc(trace->slot_count, sizeof *pass.blocks),
        .occupied = bitmap_new(max_heap / GRANULE + 1),
        .vacated = bitmap_new(max_heap / GRANULE + 1),
        .next_key = (uint64_t)outcome->pass * TRACE_MAX_REQUESTS,
        .line = trace->requests[0].line,
    };
    outcome->replays++;
    outcome->call = CALL_INIT;
    outcome->request = 0;
    outcome->requests_clean = outcome->live_bytes = 0;

    junk_reset(outcome->pass == PASS_FIRST_CHECK ? JUNK_ODD : JUNK_EVEN);
    mem_set_hook(watch_sbrk);
    const bool valid = check_trace(extras);
    mem_set_hook(NULL);

    free(pass.blocks);
    free(pass.occupied);
    free(pass.vacated);
    pass = (struct checker){0};
    return valid;
}
