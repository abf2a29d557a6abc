/* logger.c - Turns the hooks' calls into the events of a log. */
#include "driver/bind/logger.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/util.h"
#include "driver/watch/event_log.h"
#include "memlib.h"

#define MAX_DEPTH 256
#define STACK_REACH ((uintptr_t)1 << 20)
#define WORD 8
#define CACHE_LINE                                                                                \
    64                 /* --profile counts a copy or a fill as one access for each so many bytes. \
                        */
#define SMALL_RANGE 64 /* A struct up to this size is logged word by word. */
#define LOCAL_WORDS 64 /* Words of a stack frame that are searched for changed variables. */
#define STACK_JUNK 0xa5

uintptr_t logger_word_mask = UINTPTR_MAX;

/* NULL in a constructor of the allocator's. */
static struct event_log *event_log;
static uintptr_t code_start, heap_start, stack_start;
static size_t heap_size;
static size_t unsettled; /* the first event that may be a write whose value is not yet known */

/* The functions in progress. One gets its EVENT_ENTER only when it has another event. */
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
         left && event_log->tallies[at].code && event_log->tallies[at].code != code; left--)
        at = (at + 1) % TALLY_COUNT;
    event_log->tallies[at].code = code;
    return &event_log->tallies[at];
}

static void count_access(uintptr_t address, size_t size, bool is_write, uint32_t code)
{
    if (address - heap_start >= heap_size)
        return;
    const size_t count = (size + CACHE_LINE - 1) / CACHE_LINE;
    *(is_write ? &event_log->writes : &event_log->reads) += count;
    tally_of(code)->count += count;
}

/* ---- Logging ---- */

static uint64_t load(uintptr_t address, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, (const void *)address, size);
    return value;
}

/*
 * Fills in the values of the latest writes. A hook runs before its write, so it cannot know the
 * value yet. Unless `for_good` is set they are read again later, as the write may still be to come.
 */
static void settle(bool for_good)
{
    for (size_t i = unsettled; i < event_log->count; i++)
        if (event_log->events[i].kind == EVENT_WRITE)
            event_log->events[i].value =
                load((uintptr_t)event_log->events[i].address, event_log->events[i].size);
    if (for_good || event_log->count - unsettled > SMALL_RANGE)
        unsettled = event_log->count;
}

static struct event *append(struct event event)
{
    if (event_log->count == event_log->capacity)
        _exit(0);
    event_log->events[event_log->count] = event;
    return &event_log->events[event_log->count++];
}

static uint32_t frame_event(size_t level)
{
    if (!level)
        return 0;
    struct frame *frame = &frames[level - 1];
    if (!frame->event) {
        append(
            (struct event){frame->caller, 0, 0, frame->code, frame_event(level - 1), EVENT_ENTER});
        frame->event = (uint32_t)event_log->count - 1;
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
 * No hook reports a write to a local variable. But unoptimised code keeps each one in its stack
 * frame. So if a word there has changed, the code after the function's previous hook has set it.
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
    if (event_log->mode == LOG_PATH && depth && depth <= MAX_DEPTH) {
        settle(false);
        compare_locals(true);
        frames[depth - 1].last_code = code;
    }
    return code;
}

/*
 * Fills the unused stack with junk. Without this, a variable that gets the same value as in the
 * last call would seem not to be set.
 */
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

void logger_access(uintptr_t address, size_t size, bool is_write, struct site site)
{
    if (!event_log || (!is_write && event_log->mode == LOG_WRITES))
        return;
    const uint32_t code = arrive_at(site);
    if (event_log->mode == LOG_COUNTS) {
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

void logger_copy(uintptr_t to, uintptr_t from, size_t size, struct site site)
{
    if (!event_log || event_log->mode == LOG_COUNTS || is_on_stack(to) || is_on_stack(from)) {
        logger_access(from, size, false, site);
        logger_access(to, size, true, site);
    } else {
        settle(true);
        log_event(EVENT_COPY, to, from, size, arrive_at(site));
    }
}

void logger_fill(uintptr_t to, int byte, size_t size, struct site site)
{
    if (!event_log || event_log->mode == LOG_COUNTS || is_on_stack(to)) {
        logger_access(to, size, true, site);
    } else {
        settle(true);
        log_event(EVENT_FILL, to, (unsigned char)byte, size, arrive_at(site));
    }
}

void logger_growth(intptr_t step, struct site site)
{
    if (!event_log)
        return;
    settle(true);
    heap_size = mem_heapsize();
    if (heap_size > event_log->most_heap_bytes)
        event_log->most_heap_bytes = heap_size;
    if (event_log->mode != LOG_COUNTS)
        log_event(EVENT_SBRK, 0, heap_size, (uint32_t)step, arrive_at(site));
}

void logger_block(struct site site)
{
    /*
     * gcc calls the hook for a function's last block after the hook for its end. That call is
     * passed over: its stack is too deep for the function now on top.
     */
    if (event_log && event_log->mode == LOG_PATH && depth && depth <= MAX_DEPTH &&
        site.stack >= frames[depth - 1].stack)
        log_event(EVENT_BLOCK, 0, 0, 0, arrive_at(site));
}

void logger_enter(uintptr_t caller, struct site site)
{
    if (!event_log)
        return;
    const uint32_t call = arrive_at((struct site){caller, 0});
    if (depth++ >= MAX_DEPTH)
        return;
    struct frame *frame = &frames[depth - 1];
    frame->code = frame->last_code = offset_of_call(site.return_address);
    frame->caller = call;
    frame->event = 0;
    frame->accesses_before = event_log->reads + event_log->writes;
    frame->stack = site.stack;
    if (event_log->mode == LOG_COUNTS) {
        tally_of(frame->code)->active++;
    } else if (event_log->mode == LOG_PATH) {
        compare_locals(false);
        frame_event(depth);
    }
}

void logger_leave(struct site site)
{
    if (!event_log)
        return;
    arrive_at(site);
    if (depth-- > MAX_DEPTH || event_log->mode != LOG_COUNTS)
        return;
    struct tally *tally = tally_of(frames[depth].code);
    tally->is_function = true;
    if (--tally->active == 0)
        tally->count += event_log->reads + event_log->writes - frames[depth].accesses_before;
}

void logger_start(void *log, uintptr_t program_start, size_t pointer_bytes)
{
    event_log = log;
    code_start = program_start;
    logger_word_mask = pointer_bytes < sizeof(uintptr_t) ? UINT32_MAX : UINTPTR_MAX;
}

void logger_call(bool is_init)
{
    if (is_init) {
        event_log->heap = heap_start = (uintptr_t)mem_heap_lo();
        heap_size = 0;
    }
    if (event_log->mode != LOG_COUNTS)
        append((struct event){.kind = EVENT_CALL, .value = is_init});
    stack_start = (uintptr_t)__builtin_dwarf_cfa();
    if (event_log->mode == LOG_PATH)
        spoil_stack();
}

void *logger_return(void *result)
{
    settle(true);
    if (event_log->mode != LOG_COUNTS)
        append((struct event){.kind = EVENT_RETURN, .address = (uintptr_t)result});
    return result;
}
