/*
 * hooks.c - Logs what a watched allocator does.
 *
 * Built with -fsanitize=thread, a program calls a hook before every access to memory that is not a
 * plain local variable, and around every function. copy.sh links these in place of the sanitizer's
 * library, and renames the allocator's calls of mem_sbrk, memcpy and the like to watched_NAME.
 */
#include <string.h>

#include "binding.h"
#include "driver/base/arrays.h"
#include "driver/run/allocator.h"
#include "driver/run/passes.h"
#include "driver/run/source_lines.h"
#include "driver/watch/log.h"
#include "memlib.h"

#ifdef NARROW
#include "narrow.h"
typedef uint32_t mm_word; /* a pointer or a size, as the allocator passes one */
#else
typedef uintptr_t mm_word;
#endif

#define MAX_DEPTH 256
#define STACK_REACH ((uintptr_t)1 << 20)
#define WORD 8
#define CACHE_LINE 64  /* A copy or a fill takes about as long for this as one access does. */
#define SMALL_RANGE 64 /* A struct up to this size is logged word by word. */

#define CALLER ((uintptr_t)__builtin_return_address(0))

extern const struct allocator unwatched_allocator;

static struct watch_log *journal;
static uintptr_t code_start, heap_start;
static size_t heap_size;
static size_t unsettled; /* the first event that may be a write whose value is not yet known */

/* A function is logged only once something happens in it. */
static struct frame {
    uint32_t code, caller, event;
    uint64_t accesses_before;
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

static void count_access(uintptr_t address, size_t size, bool is_write, uintptr_t caller)
{
    if (address - heap_start >= heap_size)
        return;
    const size_t count = (size + CACHE_LINE - 1) / CACHE_LINE;
    *(is_write ? &journal->writes : &journal->reads) += count;
    tally_of(offset_of_call(caller))->count += count;
}

/* ---- Logging ---- */

static uint64_t load(uintptr_t address, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, (const void *)address, size);
    return value;
}

/* A hook runs before its write, so the value is taken at the next one. A read may come in between.
 */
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
                               uintptr_t caller)
{
    const uint32_t frame = frame_event(smaller(depth, MAX_DEPTH));
    return append((struct event){address, value, (uint32_t)smaller(size, UINT32_MAX),
                                 offset_of_call(caller), frame, kind});
}

static bool is_on_stack(uintptr_t address)
{
    return address - (uintptr_t)__builtin_frame_address(0) < STACK_REACH;
}

static void on_access(uintptr_t address, size_t size, bool is_write, uintptr_t caller)
{
    if (!journal)
        return;
    if (journal->mode == WATCH_COUNTS) {
        count_access(address, size, is_write, caller);
        return;
    }
    if (!is_write && journal->mode == WATCH_WRITES)
        return;
    settle(is_write);
    if (is_on_stack(address))
        return;
    if (size > SMALL_RANGE) {
        if (is_write)
            log_event(EVENT_FILL, address, 0, size, caller);
        return;
    }
    for (size_t done = 0; done < size; done += WORD) {
        struct event *event = log_event(is_write ? EVENT_WRITE : EVENT_READ, address + done, 0,
                                        smaller(size - done, WORD), caller);
        if (!is_write)
            event->value = load(address + done, event->size);
    }
}

static void on_enter(uintptr_t code, uintptr_t caller)
{
    if (!journal || depth++ >= MAX_DEPTH)
        return;
    frames[depth - 1] = (struct frame){offset_of_call(code), offset_of_call(caller), 0,
                                       journal->reads + journal->writes};
    if (journal->mode == WATCH_COUNTS)
        tally_of(frames[depth - 1].code)->active++;
    else if (depth == 1)
        frame_event(depth); /* A mm_free that does nothing is a suspect too. */
}

static void on_leave(void)
{
    if (!journal || depth-- > MAX_DEPTH || journal->mode != WATCH_COUNTS)
        return;
    struct tally *tally = tally_of(frames[depth].code);
    tally->is_function = true;
    if (--tally->active == 0)
        tally->count += journal->reads + journal->writes - frames[depth].accesses_before;
}

/* ---- What the compiler calls ---- */

#define HOOK(name, parameters, action) \
    void name parameters;              \
    void name parameters               \
    {                                  \
        action;                        \
    }

#define ACCESS_HOOK(name, size, is_write) \
    HOOK(name, (mm_word address), on_access(address, size, is_write, CALLER))
#define RANGE_HOOK(name, is_write) \
    HOOK(name, (mm_word address, mm_word size), on_access(address, size, is_write, CALLER))

/* clang has no thread sanitizer for i386, and uses the hooks of another. */
#define HOOKS_FOR(size)                                   \
    ACCESS_HOOK(__tsan_read##size, size, false)           \
    ACCESS_HOOK(__tsan_write##size, size, true)           \
    ACCESS_HOOK(__tsan_unaligned_read##size, size, false) \
    ACCESS_HOOK(__tsan_unaligned_write##size, size, true) \
    ACCESS_HOOK(__asan_load##size##_noabort, size, false) \
    ACCESS_HOOK(__asan_store##size##_noabort, size, true)

/* clang-format off */
HOOKS_FOR(1) HOOKS_FOR(2) HOOKS_FOR(4) HOOKS_FOR(8) HOOKS_FOR(16)
RANGE_HOOK(__tsan_read_range, false)
RANGE_HOOK(__tsan_write_range, true)
RANGE_HOOK(__asan_loadN_noabort, false)
RANGE_HOOK(__asan_storeN_noabort, true)
HOOK(__tsan_init, (void), (void)0)
HOOK(__asan_handle_no_return, (void), (void)0)
HOOK(__tsan_func_entry, (mm_word caller), on_enter(CALLER, caller))
HOOK(__tsan_func_exit, (void), on_leave())
HOOK(__cyg_profile_func_enter, (void *function, void *caller), (void)function; on_enter(CALLER, (uintptr_t)caller))
HOOK(__cyg_profile_func_exit, (void *function, void *caller), (void)function; (void)caller; on_leave())
    /* clang-format on */

    /* ---- What the allocator calls ---- */

    static void *copy_bytes(uintptr_t to, uintptr_t from, size_t size, uintptr_t caller)
{
    if (journal->mode == WATCH_COUNTS || is_on_stack(to) || is_on_stack(from)) {
        on_access(from, size, false, caller);
        on_access(to, size, true, caller);
    } else {
        settle(true);
        log_event(EVENT_COPY, to, from, size, caller);
    }
    return mem_memcpy((void *)to, (const void *)from, size);
}

static void *fill_bytes(uintptr_t to, int byte, size_t size, uintptr_t caller)
{
    if (journal->mode == WATCH_COUNTS || is_on_stack(to)) {
        on_access(to, size, true, caller);
    } else {
        settle(true);
        log_event(EVENT_FILL, to, (unsigned char)byte, size, caller);
    }
    return mem_memset((void *)to, byte, size);
}

static mm_word grow_heap(mem_step incr, uintptr_t caller)
{
    settle(true);
    const void *start = mem_sbrk(incr);
    heap_size = mem_heapsize();
    if (heap_size > journal->most_heap_bytes)
        journal->most_heap_bytes = heap_size;
    if (journal->mode != WATCH_COUNTS)
        log_event(EVENT_SBRK, (uintptr_t)start, heap_size, 0, caller);
    return (mm_word)(uintptr_t)start;
}

#define COPY_HOOK(name)                                 \
    void *name(mm_word to, mm_word from, mm_word size); \
    void *name(mm_word to, mm_word from, mm_word size)  \
    {                                                   \
        return copy_bytes(to, from, size, CALLER);      \
    }
#define FILL_HOOK(name)                             \
    void *name(mm_word to, int byte, mm_word size); \
    void *name(mm_word to, int byte, mm_word size)  \
    {                                               \
        return fill_bytes(to, byte, size, CALLER);  \
    }

/* clang-format off */
COPY_HOOK(watched_memcpy) COPY_HOOK(watched_memmove) COPY_HOOK(watched_mem_memcpy)
COPY_HOOK(watched_mm_memcpy) COPY_HOOK(__tsan_memcpy) COPY_HOOK(__tsan_memmove)
FILL_HOOK(watched_memset) FILL_HOOK(watched_mem_memset) FILL_HOOK(watched_mm_memset)
FILL_HOOK(__tsan_memset)

mm_word watched_mem_sbrk(mem_step incr);
mm_word watched_mem_sbrk(mem_step incr) { return grow_heap(incr, CALLER); }
mm_word watched_mm_sbrk(mem_step incr);
mm_word watched_mm_sbrk(mem_step incr) { return grow_heap(incr, CALLER); }
/* clang-format on */

/* ---- What the driver calls ---- */

static void log_call(bool is_init)
{
    if (journal->mode != WATCH_COUNTS)
        append((struct event){.kind = EVENT_CALL, .value = is_init});
}

static void *log_return(void *result)
{
    settle(true);
    if (journal->mode != WATCH_COUNTS)
        append((struct event){.kind = EVENT_RETURN, .address = (uintptr_t)result});
    return result;
}

static int watched_init(void)
{
    journal = current_watch_log();
    journal->heap = heap_start = (uintptr_t)mem_heap_lo();
    heap_size = 0;
    code_start = load_address();
    log_call(true);
    const int status = unwatched_allocator.init();
    log_return(NULL);
    return status;
}

static void *watched_malloc(size_t size)
{
    log_call(false);
    return log_return(unwatched_allocator.malloc(size));
}

static void watched_free(void *ptr)
{
    log_call(false);
    unwatched_allocator.free(ptr);
    log_return(NULL);
}

#ifdef DEFINES_mm_realloc
static void *watched_realloc(void *ptr, size_t size)
{
    log_call(false);
    return log_return(unwatched_allocator.realloc(ptr, size));
}
#endif

const struct allocator mm_allocator = {
    .init = watched_init,
    .malloc = watched_malloc,
    .free = watched_free,
#ifdef DEFINES_mm_realloc
    .realloc = watched_realloc,
#endif
#ifdef NARROW
    .on_low_stack = narrow_on_low_stack,
#endif
};
