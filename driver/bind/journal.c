#include "driver/bind/journal.h"

#include <string.h>
#include <unistd.h>

#include "driver/base/base.h"
#include "driver/watch/log.h"
#include "memlib.h"

#define MAX_DEPTH 256
#define STACK_REACH ((uintptr_t)1 << 20)
#define WORD 8
#define CACHE_LINE 64  /* A copy or a fill takes about as long for this as one access does. */
#define SMALL_RANGE 64 /* A struct up to this size is logged word by word. */
#define LOCAL_WORDS 64 /* So much of a function's stack frame is compared. */
#define STACK_JUNK 0xa5

uintptr_t journal_word_mask = UINTPTR_MAX;

/* NULL in a constructor of the allocator's. */
static struct watch_log *journal;
static uintptr_t code_start, heap_start, stack_start;
static size_t heap_size;
static size_t unsettled; /* the first event that may be a write whose value is not yet known */

/* A function is logged only once something happens in it. */
static struct frame {
    uint32_t code, caller, event;
    uint32_t last_code; /* of its latest hook, or call */
    uint64_t accesses_before;
    uintptr_t stack;
    uint32_t locals[LOCAL_WORDS];
} frames[MAX_DEPTH];
static size_t depth;

/* A return address points just after its call. */
static uint32_t offset_of_call(uintptr_t return_address)
{
    return (uint32_t)(return_address - code_start - 1);
}

/* ---- Counting ---- */

static struct tally *tally_of(uint32_t code)
{
    size_t at = code % TALLY_COUNT;
    for (size_t left = TALLY_COUNT;
         left && journal->tallies[at].code && journal->tallies[at].code != code; left--)
        at = (at + 1) % TALLY_COUNT;
    journal->tallies[at].code = code;
    return &journal->tallies[at];
}

static void count_access(uintptr_t address, size_t size, bool is_write, uint32_t code)
{
    if (address - heap_start >= heap_size)
        return;
    const size_t count = (size + CACHE_LINE - 1) / CACHE_LINE;
    *(is_write ? &journal->writes : &journal->reads) += count;
    tally_of(code)->count += count;
}

/* ---- Logging ---- */

static uint64_t load(uintptr_t address, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, (const void *)address, size);
    return value;
}

/* A hook runs before its write, so the value is taken later. A read may come in between. */
static void settle(bool for_good)
{
    for (size_t i = unsettled; i < journal->count; i++)
        if (journal->events[i].kind == EVENT_WRITE)
            journal->events[i].value =
                load((uintptr_t)journal->events[i].address, journal->events[i].size);
    if (for_good || journal->count - unsettled > SMALL_RANGE)
        unsettled = journal->count;
}

static struct event *append(struct event event)
{
    if (journal->count == journal->capacity)
        _exit(0);
    journal->events[journal->count] = event;
    return &journal->events[journal->count++];
}

static uint32_t frame_event(size_t level)
{
    if (!level)
        return 0;
    struct frame *frame = &frames[level - 1];
    if (!frame->event) {
        append(
            (struct event){frame->caller, 0, 0, frame->code, frame_event(level - 1), EVENT_ENTER});
        frame->event = (uint32_t)journal->count - 1;
    }
    return frame->event;
}

static struct event *log_event(enum event_kind kind, uint64_t address, uint64_t value, size_t size,
                               uint32_t code)
{
    const uint32_t frame = frame_event(smaller(depth, MAX_DEPTH));
    return append(
        (struct event){address, value, (uint32_t)smaller(size, UINT32_MAX), code, frame, kind});
}

/* ---- Local variables ---- */

/*
 * No hook tells of them. But unoptimised code keeps each in its stack frame, so a word that has
 * changed there was set by the code that follows the function's previous hook.
 */
static void compare_locals(bool logs_changes)
{
    struct frame *frame = &frames[depth - 1];
    const uintptr_t end = depth > 1 ? frame[-1].stack : stack_start;
    for (size_t i = 0; i < LOCAL_WORDS && frame->stack + 4 * i < end; i++) {
        const uint32_t value = (uint32_t)load(frame->stack + 4 * i, 4);
        const bool is_upper_half = i % 2 && value == (uint64_t)heap_start >> 32; /* of a pointer */
        if (logs_changes && value != frame->locals[i] && !is_upper_half)
            log_event(EVENT_LOCAL, 0, value, 0, frame->last_code);
        frame->locals[i] = value;
    }
}

/* Returns the site's code, after noting what has happened since the hook before. */
static uint32_t arrive_at(struct site site)
{
    const uint32_t code = offset_of_call(site.return_address);
    if (journal->mode == WATCH_PATH && depth && depth <= MAX_DEPTH) {
        settle(false);
        compare_locals(true);
        frames[depth - 1].last_code = code;
    }
    return code;
}

/* Else a variable that gets the same value as in the last call would seem not to be set. */
__attribute__((noinline)) static void spoil_stack(void)
{
    volatile unsigned char below[2048];
    for (size_t i = 0; i < sizeof below; i++)
        below[i] = STACK_JUNK;
}

/* ---- What the hooks report ---- */

static bool is_on_stack(uintptr_t address)
{
    return address - (uintptr_t)__builtin_frame_address(0) < STACK_REACH;
}

void journal_access(uintptr_t address, size_t size, bool is_write, struct site site)
{
    if (!journal || (!is_write && journal->mode == WATCH_WRITES))
        return;
    const uint32_t code = arrive_at(site);
    if (journal->mode == WATCH_COUNTS) {
        count_access(address, size, is_write, code);
        return;
    }
    settle(is_write);
    if (is_on_stack(address))
        return;
    if (size > SMALL_RANGE) {
        if (is_write)
            log_event(EVENT_FILL, address, 0, size, code);
        return;
    }
    for (size_t done = 0; done < size; done += WORD) {
        struct event *event = log_event(is_write ? EVENT_WRITE : EVENT_READ, address + done, 0,
                                        smaller(size - done, WORD), code);
        if (!is_write)
            event->value = load(address + done, event->size);
    }
}

void journal_copy(uintptr_t to, uintptr_t from, size_t size, struct site site)
{
    if (!journal || journal->mode == WATCH_COUNTS || is_on_stack(to) || is_on_stack(from)) {
        journal_access(from, size, false, site);
        journal_access(to, size, true, site);
    } else {
        settle(true);
        log_event(EVENT_COPY, to, from, size, arrive_at(site));
    }
}

void journal_fill(uintptr_t to, int byte, size_t size, struct site site)
{
    if (!journal || journal->mode == WATCH_COUNTS || is_on_stack(to)) {
        journal_access(to, size, true, site);
    } else {
        settle(true);
        log_event(EVENT_FILL, to, (unsigned char)byte, size, arrive_at(site));
    }
}

void journal_growth(intptr_t step, struct site site)
{
    if (!journal)
        return;
    settle(true);
    heap_size = mem_heapsize();
    if (heap_size > journal->most_heap_bytes)
        journal->most_heap_bytes = heap_size;
    if (journal->mode != WATCH_COUNTS)
        log_event(EVENT_SBRK, 0, heap_size, (uint32_t)step, arrive_at(site));
}

void journal_block(struct site site)
{
    /* gcc reports a function's last block after its end, when the stack is still that deep. */
    if (journal && journal->mode == WATCH_PATH && depth && depth <= MAX_DEPTH &&
        site.stack >= frames[depth - 1].stack)
        log_event(EVENT_BLOCK, 0, 0, 0, arrive_at(site));
}

void journal_enter(uintptr_t caller, struct site site)
{
    if (!journal)
        return;
    const uint32_t call = arrive_at((struct site){caller, 0});
    if (depth++ >= MAX_DEPTH)
        return;
    struct frame *frame = &frames[depth - 1];
    frame->code = frame->last_code = offset_of_call(site.return_address);
    frame->caller = call;
    frame->event = 0;
    frame->accesses_before = journal->reads + journal->writes;
    frame->stack = site.stack;
    if (journal->mode == WATCH_COUNTS) {
        tally_of(frame->code)->active++;
    } else if (journal->mode == WATCH_PATH) {
        compare_locals(false);
        frame_event(depth);
    }
}

void journal_leave(struct site site)
{
    if (!journal)
        return;
    arrive_at(site);
    if (depth-- > MAX_DEPTH || journal->mode != WATCH_COUNTS)
        return;
    struct tally *tally = tally_of(frames[depth].code);
    tally->is_function = true;
    if (--tally->active == 0)
        tally->count += journal->reads + journal->writes - frames[depth].accesses_before;
}

void journal_start(void *log, uintptr_t program_start, size_t pointer_bytes)
{
    journal = log;
    code_start = program_start;
    journal_word_mask = pointer_bytes < sizeof(uintptr_t) ? UINT32_MAX : UINTPTR_MAX;
}

void journal_call(bool is_init)
{
    if (is_init) {
        journal->heap = heap_start = (uintptr_t)mem_heap_lo();
        heap_size = 0;
    }
    if (journal->mode != WATCH_COUNTS)
        append((struct event){.kind = EVENT_CALL, .value = is_init});
    stack_start = (uintptr_t)__builtin_dwarf_cfa();
    if (journal->mode == WATCH_PATH)
        spoil_stack();
}

void *journal_return(void *result)
{
    settle(true);
    if (journal->mode != WATCH_COUNTS)
        append((struct event){.kind = EVENT_RETURN, .address = (uintptr_t)result});
    return result;
}
