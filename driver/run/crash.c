/* crash.c - Lets a child process record where it was as it dies. */
#include "driver/run/crash.h"

#include <inttypes.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>
#if defined __GLIBC__ || defined __APPLE__
#include <execinfo.h>
#else
#define backtrace(frames, most) 0
#endif

#include "driver/base/fatal.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/address.h"
#include "driver/run/check.h"
#include "driver/run/outcome.h"
#include "driver/run/source_lines.h"

/*
 * The usual limit of the stack. With no limit, endless recursion would use all the machine's
 * memory.
 */
#define STACK_BYTES ((uintptr_t)8 << 20)

static struct crash *record;
static uintptr_t stack_start, program_start;

/* x86-64 reports no address for a pointer with junk in its top bits. A register still holds it. */
static bool has_cut_register(const ucontext_t *context)
{
    bool found = false;
#if defined __linux__ && defined __x86_64__
    for (size_t i = REG_R8; i <= REG_RCX; i++) {
        const uintptr_t value = (uintptr_t)context->uc_mcontext.gregs[i];
        found |= value >> 47 && address_is_cut(value);
    }
#else
    (void)context;
#endif
    return found;
}

static bool reports_address(const siginfo_t *info)
{
#ifdef SI_KERNEL
    if (info->si_code == SI_KERNEL)
        return false;
#endif
    return info->si_code > 0;
}

static void record_address(const siginfo_t *info, const ucontext_t *context)
{
    if (!reports_address(info)) {
        record->cut_pointer = has_cut_register(context);
        return;
    }
    record->has_address = true;
    record->address = (uintptr_t)info->si_addr;
    record->stack_overflow = stack_start - record->address < 2 * STACK_BYTES;
    record->cut_pointer = !record->stack_overflow && address_is_cut(record->address);
    const struct request *origin = check_block_at(record->address);
    if (origin)
        snprintf(record->place, sizeof record->place,
                 "in live block %" PRId32 ", allocated at line %" PRIu32, origin->id, origin->line);
    else
        address_describe(record->address, record->place, sizeof record->place);
}

/* The instruction that the signal stopped at, or 0 on a system that this does not know. */
static uintptr_t program_counter(const ucontext_t *context)
{
#if defined __APPLE__ && defined __aarch64__
    return context->uc_mcontext->__ss.__pc;
#elif defined __APPLE__
    return context->uc_mcontext->__ss.__rip;
#elif defined __linux__ && defined __x86_64__
    return (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
#elif defined __linux__ && defined __i386__
    return (uintptr_t)context->uc_mcontext.gregs[REG_EIP];
#elif defined __linux__ && defined __aarch64__
    return context->uc_mcontext.pc;
#else
    (void)context;
    return 0;
#endif
}

/*
 * Records `counter`, and then its callers. Those come after `trampoline`, which called the signal
 * handler.
 */
static void record_frames(uintptr_t counter, const void *trampoline)
{
    record->frames[record->frame_count++] = counter - program_start;
    void *frames[MAX_FRAMES] = {0};
    const int count = backtrace(frames, MAX_FRAMES);
    int first = 0;
    while (first < count && frames[first++] != trampoline)
        continue;
    /* These are return addresses, which point just after their call. */
    for (int i = first; i < count; i++)
        if ((uintptr_t)frames[i] != counter)
            record->frames[record->frame_count++] = (uintptr_t)frames[i] - program_start - 1;
}

static void record_and_die(int signal_number, siginfo_t *info, void *context)
{
    if (!record->signal) { /* If it is set, this handler has itself crashed on a damaged stack. */
        record->signal = signal_number;
        if (signal_number == SIGSEGV || signal_number == SIGBUS)
            record_address(info, context);
        record_frames(program_counter(context), __builtin_return_address(0));
    }
    _exit(STATUS_FAILED);
}

static void limit_stack(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur > STACK_BYTES) {
        limit.rlim_cur = STACK_BYTES;
        setrlimit(RLIMIT_STACK, &limit);
    }
}

/* The first call of backtrace loads a library, which is not safe in a signal handler. */
void crash_prepare(void)
{
    void *frame;
    (void)backtrace(&frame, 1);
    (void)frame;
}

void crash_catch(struct crash *crash)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGTERM};
    static char handler_stack[256 << 10]; /* The usual one may be what ran out. */
    record = crash;
    stack_start = (uintptr_t)__builtin_frame_address(0);
    program_start = load_address();
    limit_stack();
    crash_prepare();

    const stack_t stack = {.ss_sp = handler_stack, .ss_size = sizeof handler_stack};
    sigaltstack(&stack, NULL);
    struct sigaction action = {.sa_sigaction = record_and_die,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaction(signals[i], &action, NULL);
}
