/* check.c - Replays a trace through the allocator, verifies all it does, and measures space. */
#include "driver/run/check.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/trace.h"
#include "driver/run/above_top.h"
#include "driver/run/address.h"
#include "driver/run/allocator.h"
#include "driver/run/calloc_cases.h"
#include "driver/run/junk.h"
#include "driver/run/live.h"
#include "driver/run/outcome.h"
#include "driver/run/pattern.h"
#include "driver/run/run.h"
#include "memlib.h"

#define LOOK_AHEAD 4 /* requests */

/*
 * To verify every payload after every request would take quadratic time. So -D has a budget, which
 * starts large and grows with each request, and it sweeps whenever it can pay. The unit is the time
 * to verify one small block, or SWEEP_UNIT_BYTES of a large one. Damage that is seen late is still
 * traced to its request.
 */
#define SWEEP_FIRST_CREDIT 300000
#define SWEEP_CREDIT_EACH 32
#define SWEEP_UNIT_BYTES 256

/* The ends of a payload, where an allocator may look for a neighbour's tag. */
#define PAYLOAD_EDGE ((size_t)16)

/* The bytes of each payload that a giant trace uses. */
#define SPARSE_FILL 1024

/* The pass in progress. It is global because memlib's hook and the crash handler need it. */
static struct checker {
    const struct allocator *allocator;
    const struct trace *trace;
    struct check_setting setting;
    void (*on_break)(const struct request *next);
    struct outcome *outcome;
    size_t heap_bytes; /* after the last call */
    struct live live;
    uint64_t next_key;
    size_t sweep_credit;
    uint32_t line;
    bool has_been_refused; /* by mem_sbrk */
} pass;

static bool has_condition(enum condition condition)
{
    return pass.setting.conditions & WITH(condition);
}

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

static enum heap_kind heap_kind(void)
{
    if (pass.setting.sparse)
        return HEAP_SPARSE;
    return has_condition(CONDITION_ZERO_HEAP) ? HEAP_OF_ZEROS : HEAP_OF_JUNK;
}

static void note_write_above_top(bool written)
{
    if (written && !pass.outcome->above_top_line && pass.trace->count)
        pass.outcome->above_top_line = pass.line ? pass.line : pass.trace->requests[0].line;
}

static bool check_sbrk(intptr_t incr)
{
    if (incr < 0 || (size_t)incr > pass.setting.max_heap - mem_heapsize()) {
        pass.outcome->heap_exhausted = pass.has_been_refused = true;
        pass.outcome->bytes_at_refusal = mem_heapsize();
        /* To refuse here prints no error. A full heap is none in these two tests. */
        return pass.outcome->call != CALL_CALLOC_TEST && !pass.setting.stress;
    }
    above_top_raise(mem_heapsize() + (size_t)incr);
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
    note_write_above_top(above_top_is_written());
    return true;
}

/* ---- Blocks ---- */

static size_t filled_size(const struct block *block)
{
    return pass.setting.sparse ? smaller(block->size, SPARSE_FILL) : block->size;
}

const struct request *check_block_at(uintptr_t address)
{
    const struct block *block = live_search(&pass.live, address, 1);
    return block ? block->origin : NULL;
}

/* Checks where the allocator put a block that is not yet live. */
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
    const struct block *other = live_overlap(&pass.live, block);
    return !other ||
           fail(FAULT_OVERLAP, "returned 0x%" PRIxPTR ", which overlaps " BLOCK_FORMAT " at %p",
                address, BLOCK_ARGS(other), (void *)other->payload);
}

static bool check_payload(const struct block *block)
{
    if (pass.setting.blind)
        return true;
    const size_t wrong = pattern_mismatch(block->payload, block->key, 0, filled_size(block));
    return wrong == filled_size(block) ||
           fail(FAULT_DAMAGE, "overwrote byte %zu of " BLOCK_FORMAT, wrong, BLOCK_ARGS(block));
}

static bool check_all_payloads(void)
{
    for (size_t slot = 0; slot < pass.trace->slot_count; slot++)
        if (!check_payload(&pass.live.blocks[slot]))
            return false;
    pass.outcome->requests_clean = pass.outcome->requests_done;
    return true;
}

/* ---- One request ---- */

static void *serve(const struct request *request, void *old_payload)
{
    if (request->kind == REQUEST_ALLOC)
        return pass.allocator->malloc(request->size);
    if (request->kind == REQUEST_REALLOC)
        return pass.allocator->realloc(old_payload, request->size);
    pass.allocator->free(old_payload);
    return NULL;
}

static uint64_t new_key(const struct request *request)
{
    return has_condition(CONDITION_PLAIN_FILL) ? PATTERN_PLAIN | (uint32_t)request->id
                                               : pass.next_key++;
}

/*
 * If a payload holds one repeated byte, data that realloc has shifted looks right. So for that one
 * call, all but the edges of the payload get a pattern. Returns the offset where the pattern ends,
 * or 0 if there is none.
 */
static size_t lend_pattern(const struct request *request, const struct block *old)
{
    if (!(old->key & PATTERN_PLAIN) || pass.setting.blind || pass.setting.sparse ||
        !request->size || old->size <= 2 * PAYLOAD_EDGE)
        return 0;
    pattern_fill(old->payload, request->line, PAYLOAD_EDGE, old->size - PAYLOAD_EDGE);
    return old->size - PAYLOAD_EDGE;
}

/* After a realloc that failed. */
static bool take_pattern_back(const struct request *request, const struct block *old,
                              size_t lent_end)
{
    const size_t wrong = pattern_mismatch(old->payload, request->line, PAYLOAD_EDGE, lent_end);
    pattern_fill(old->payload, old->key, PAYLOAD_EDGE, lent_end);
    return wrong == lent_end ||
           fail(FAULT_DAMAGE, "overwrote byte %zu of " BLOCK_FORMAT, wrong, BLOCK_ARGS(old));
}

/* Did realloc keep the first `kept` bytes? */
static bool check_copy(const struct block *old, const struct block *new, size_t kept,
                       size_t lent_end)
{
    lent_end = smaller(lent_end, kept);
    size_t wrong = pattern_mismatch(new->payload, new->origin->line, PAYLOAD_EDGE, lent_end);
    if (wrong == lent_end) {
        pattern_fill(new->payload, new->key, PAYLOAD_EDGE, lent_end);
        const bool can_wait = new->payload == old->payload && !pass.setting.blind;
        wrong = can_wait ? kept : pattern_mismatch(new->payload, new->key, 0, kept);
        if (wrong == kept)
            return true;
    }
    return fail(FAULT_COPY, "did not preserve byte %zu of " BLOCK_FORMAT "%s", wrong,
                BLOCK_ARGS(old), new->payload == old->payload ? "" : " when it moved it");
}

/* Under --stress, NULL is the right answer once the heap has run out, or would. */
static bool may_refuse(const struct request *request)
{
    return pass.setting.stress &&
           (pass.has_been_refused || request->size > pass.setting.max_heap - mem_heapsize());
}

/* Every request turns an old block into a new one. Malloc has no old block, and free no new one. */
static bool check_request(const struct request *request)
{
    const struct block old = pass.live.blocks[request->slot];
    if (pass.setting.stress && request_frees_nothing(request, old.payload))
        return true;
    if (!check_payload(&old))
        return false;
    if (request->kind == REQUEST_REALLOC && !pass.allocator->realloc)
        return fail(FAULT_NO_REALLOC, "cannot run: the allocator does not define mm_realloc");

    const size_t lent_end = lend_pattern(request, &old);
    enter_allocator();
    struct block new = {serve(request, old.payload), request->size, request,
                        old.size ? old.key : new_key(request)};
    if (!leave_allocator())
        return false;
    if (!new.payload && request->size &&may_refuse(request))
        return take_pattern_back(request, &old, lent_end) && check_payload(&old);
    live_remove(&pass.live, request->slot);

    if (request_ends_block(request)) {
        if (course.realloc_zero_is_null && old.payload && new.payload)
            return fail(FAULT_NOT_NULL, "returned %p for size 0, not NULL", (void *)new.payload);
        new.payload = NULL;
    }
    const size_t kept = smaller(old.size, filled_size(&new));
    if (!check_placement(&new) || (kept && !check_copy(&old, &new, kept, lent_end)))
        return false;
    pattern_fill(new.payload, new.key, kept, filled_size(&new));
    live_add(&pass.live, request->slot, new);
    return true;
}

static void ignore_signal(int signal_number)
{
    (void)signal_number;
}

/* A debugger stops at the trap. Without one, the run goes on. */
static void break_before(const struct request *request)
{
    if (pass.on_break)
        pass.on_break(request);
    signal(SIGTRAP, ignore_signal);
    raise(SIGTRAP);
}

static bool sweep_is_due(const struct check_extras *extras)
{
    const size_t done = pass.outcome->requests_done;
    if (!extras->sweep_often)
        return extras->sweep_every && done > extras->sweep_from &&
               (done - extras->sweep_from) % extras->sweep_every == 0;
    const size_t cost =
        pass.live.count + pass.live.slot_count / 4 +
        (pass.setting.sparse ? pass.live.count * SPARSE_FILL : pass.live.bytes) / SWEEP_UNIT_BYTES;
    pass.sweep_credit += SWEEP_CREDIT_EACH;
    if (pass.sweep_credit < cost)
        return false;
    pass.sweep_credit -= cost;
    return true;
}

/* The optional checks, which follow mm_init and each request. */
static bool check_between(const struct check_extras *extras)
{
    if (sweep_is_due(extras) && !check_all_payloads())
        return false;
    if (!extras->call_checkheap || !pass.allocator->checkheap)
        return true;
    pass.outcome->in_checkheap = true;
    enter_allocator();
    const bool is_sound = pass.allocator->checkheap((int)pass.line);
    pass.outcome->in_checkheap = !is_sound;
    return leave_allocator() && (is_sound || fail(FAULT_CHECKHEAP, "returned false"));
}

/* ---- calloc ---- */

static bool check_calloc(size_t count, size_t size)
{
    enter_allocator();
    const struct block block = {.payload = pass.allocator->calloc(count, size),
                                .size = count * size};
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
    pass.allocator->free(block.payload);
    return leave_allocator();
}

/* This comes after space has been measured. It ends early if the heap is full. */
static bool check_callocs(void)
{
    pass.outcome->call = CALL_CALLOC_TEST;
    pass.outcome->request = (uint32_t)pass.trace->count;
    pass.has_been_refused = false;
    for (size_t i = 0; i < CALLOC_CASES && !pass.has_been_refused; i++)
        if (!check_calloc(calloc_cases[i].count, calloc_cases[i].size))
            return false;
    return check_all_payloads();
}

/* ---- One pass ---- */

static struct placement placement_of(const struct block *block)
{
    struct placement placement = {.offset = block_offset(block), .heap_bytes = mem_heapsize()};
    const size_t known = block->size ? smaller(placement.offset, sizeof placement.before) : 0;
    if (known)
        memcpy(placement.before + sizeof placement.before - known, block->payload - known, known);
    return placement;
}

static bool check_trace(const struct check_extras *extras, struct placement *placements,
                        size_t *offsets)
{
    struct outcome *outcome = pass.outcome;
    enter_allocator();
    const int status = pass.allocator->init();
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
        if (i + 2 * LOOK_AHEAD < pass.trace->count)
            live_prefetch(&pass.live, request[LOOK_AHEAD].slot, request[2 * LOOK_AHEAD].slot);
        if (!check_request(request))
            return false;
        if (pass.live.bytes > outcome->peak_bytes)
            outcome->peak_bytes = pass.live.bytes;
        offsets[i] = block_offset(&pass.live.blocks[request->slot]);
        if (placements)
            placements[i] = placement_of(&pass.live.blocks[request->slot]);
        if (!check_between(extras))
            return false;
    }
    outcome->heap_bytes = mem_heapsize();
    const bool tests_calloc = pass.allocator->calloc && !pass.setting.skips_calloc;
    return check_all_payloads() && (!tests_calloc || check_callocs());
}

void check_pass(const struct run *run, struct placement *placements, size_t *offsets,
                struct outcome *outcome)
{
    const struct trace *trace = run->trace;
    const struct check_setting *setting = &run->setting;
    pass = (struct checker){
        .allocator = run->allocator,
        .trace = trace,
        .setting = *setting,
        .on_break = run->callbacks.on_break,
        .outcome = outcome,
        .live = live_create(trace->slot_count, setting->sparse ? 0 : setting->max_heap),
        .next_key = (uint64_t)outcome->pass * TRACE_MAX_REQUESTS,
        .sweep_credit = SWEEP_FIRST_CREDIT,
    };
    outcome->replays++;
    outcome->call = CALL_INIT;
    outcome->request = 0;
    outcome->requests_done = outcome->requests_clean = 0;

    if (heap_kind() == HEAP_OF_JUNK)
        junk_reset(outcome->pass == PASS_FIRST_CHECK ? JUNK_ODD : JUNK_EVEN);
    above_top_start(setting->max_heap, heap_kind());
    course.set_sbrk_hook(check_sbrk);
    check_trace(&run->extras[outcome->pass], placements, offsets);
    course.set_sbrk_hook(NULL);
    note_write_above_top(above_top_finish());
    live_destroy(&pass.live);
}

/* ---- A replay that has ended ---- */

static bool check_address(const struct request *request, void *address)
{
    live_remove(&pass.live, request->slot);
    if (request_ends_block(request))
        return true;
    const struct block block = {.payload = address, .size = request->size, .origin = request};
    if (!check_placement(&block))
        return false;
    live_add(&pass.live, request->slot, block);
    return true;
}

void check_addresses(const struct run *run, void *const *addresses, struct outcome *outcome)
{
    const struct trace *trace = run->trace;
    pass = (struct checker){.trace = trace,
                            .outcome = outcome,
                            .live = live_create(trace->slot_count, mem_heapsize() + 1)};
    for (uint32_t i = 0; i < trace->count; i++) {
        outcome->request = i;
        if (!check_address(&trace->requests[i], addresses[i]))
            break;
    }
    live_destroy(&pass.live);
}
