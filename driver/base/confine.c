/*
 * confine.c - The kernel's numbers and records are written out here, because musl and older systems
 * have no headers for them. They are a part of Linux's interface, and never change.
 */
#include "driver/base/confine.h"

#include <stdbool.h>
#include <stddef.h>
#include <sys/resource.h>

#include "driver/base/reach.h"

void confine_resource(int resource, size_t most)
{
    struct rlimit limit;
#ifdef __GLIBC__
    const __rlimit_resource_t which = (__rlimit_resource_t)resource;
#else
    const int which = resource;
#endif
    if (getrlimit(which, &limit) == 0 && limit.rlim_cur > most)
        setrlimit(which, &(struct rlimit){.rlim_cur = most, .rlim_max = most});
}

#if defined __linux__ && (defined __x86_64__ || defined __i386__ || defined __aarch64__)

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/base/util.h"

/* ---- Landlock ---- */

enum { LANDLOCK_CREATE = 444, LANDLOCK_ADD_RULE = 445, LANDLOCK_RESTRICT = 446 };
enum { ASK_FOR_VERSION = 1, RULE_FOR_PATH = 1 };

enum right {
    RIGHT_EXECUTE = 1 << 0,
    RIGHT_WRITE = 1 << 1,
    RIGHT_READ = 1 << 2,
    RIGHT_LIST = 1 << 3,
    RIGHT_MAKE_DEVICES = 1 << 6 | 1 << 11,
    RIGHTS_OF_VERSION_1 = (1 << 13) - 1,
    RIGHT_MOVE = 1 << 13,     /* from version 2 */
    RIGHT_TRUNCATE = 1 << 14, /* from version 3 */
};

#define RIGHTS_TO_READ (RIGHT_EXECUTE | RIGHT_READ | RIGHT_LIST)
#define RIGHTS_ON_A_FILE (RIGHT_EXECUTE | RIGHT_WRITE | RIGHT_READ | RIGHT_TRUNCATE)

#define BIND_AND_CONNECT 3    /* from version 4 */
#define SOCKETS_AND_SIGNALS 3 /* from version 6 */

/* What is forbidden, unless a rule allows it. */
struct ruleset {
    uint64_t file_rights, tcp_rights, scopes;
};

struct __attribute__((packed)) path_rule {
    uint64_t rights;
    int32_t fd;
};

static void allow_paths(long ruleset, const struct texts *paths, uint64_t rights)
{
    for (size_t i = 0; i < paths->count; i++) {
        const struct path_rule rule = {
            .rights = is_folder(paths->items[i]) ? rights : rights & RIGHTS_ON_A_FILE,
            .fd = open(paths->items[i], O_PATH | O_CLOEXEC)};
        if (rule.fd < 0)
            continue;
        syscall(LANDLOCK_ADD_RULE, ruleset, RULE_FOR_PATH, &rule, 0);
        close(rule.fd);
    }
}

void confine_files(const struct reach *reach)
{
    const long version = syscall(LANDLOCK_CREATE, NULL, (size_t)0, ASK_FOR_VERSION);
    const struct ruleset forbidden = {
        .file_rights = RIGHTS_OF_VERSION_1 | (version >= 2 ? RIGHT_MOVE : 0U) |
                       (version >= 3 ? RIGHT_TRUNCATE : 0U),
        .tcp_rights = version >= 4 ? BIND_AND_CONNECT : 0,
        .scopes = version >= 6 ? SOCKETS_AND_SIGNALS : 0,
    };
    const long ruleset = syscall(LANDLOCK_CREATE, &forbidden, sizeof forbidden, 0);
    if (ruleset < 0)
        return;
    allow_paths(ruleset, &reach->readable, RIGHTS_TO_READ);
    allow_paths(ruleset, &reach->writable, forbidden.file_rights & ~(uint64_t)RIGHT_MAKE_DEVICES);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    syscall(LANDLOCK_RESTRICT, ruleset, 0);
    close((int)ruleset);
}

/* ---- seccomp ---- */

/* The filter is a program in BPF. It looks at this record of a call, and returns a verdict. */
enum { AT_NUMBER = 0, AT_ARCHITECTURE = 4, AT_ARGUMENTS = 16, ARGUMENT_BYTES = 8 };
enum { LOAD = 0x20, AND = 0x54, JUMP_IF_EQUAL = 0x15, RETURN = 0x06 };
enum { VERDICT_ALLOW = 0x7fff0000, VERDICT_REFUSE = 0x50000 | EPERM };
enum { SET_FILTER = 1, KEEP_SPECULATION = 4 };

#if defined __x86_64__
#define ARCHITECTURE 0xc000003eU
#elif defined __i386__
#define ARCHITECTURE 0x40000003U
#else
#define ARCHITECTURE 0xc00000b7U
#endif

#ifdef __i386__ /* Its first mmap has the arguments in memory, where no filter can look. */
#define SYS_MAP SYS_mmap2
#else
#define SYS_MAP SYS_mmap
#endif

/* Higher kinds of advice to madvise act on the machine, and not on the process. */
#define HARMLESS_ADVICE 31U

struct instruction {
    uint16_t code;
    uint8_t skip_if_true, skip_if_false;
    uint32_t value;
};

struct filter {
    unsigned short count;
    struct instruction *instructions;
};

#define MOST_INSTRUCTIONS 160

static const uint32_t harmless_calls[] = {
    SYS_brk,
    SYS_munmap,
    SYS_mremap,
    SYS_mprotect,
    SYS_write,
    SYS_writev,
    SYS_lseek,
    SYS_close,
    SYS_dup,
    SYS_dup3,
    SYS_rt_sigaction,
    SYS_rt_sigprocmask,
    SYS_rt_sigreturn,
    SYS_sigaltstack,
    SYS_restart_syscall,
    SYS_getpid,
    SYS_gettid,
    SYS_getrandom,
    SYS_futex,
    SYS_sched_yield,
    SYS_nanosleep,
    SYS_exit,
    SYS_exit_group,
#ifdef __i386__
    /* clock_gettime and clock_nanosleep with 32 bits, and with 64: musl has other names for them.
     */
    265,
    267,
    403,
    407,
    SYS__llseek,
    SYS_sigreturn,
#else
    SYS_clock_gettime, SYS_clock_nanosleep,
#endif
#ifdef SYS_dup2
    SYS_dup2,
#endif
};

static void emit(struct filter *filter, uint16_t code, uint32_t value, uint8_t skip_if_false)
{
    filter->instructions[filter->count++] =
        (struct instruction){.code = code, .value = value, .skip_if_false = skip_if_false};
}

static void allow_call(struct filter *filter, uint32_t number)
{
    emit(filter, JUMP_IF_EQUAL, number, 1);
    emit(filter, RETURN, VERDICT_ALLOW, 0);
}

/* Allows the call only if these bits of an argument, counted from 0, have this value. */
static void allow_call_if(struct filter *filter, uint32_t number, uint32_t argument, uint32_t bits,
                          uint32_t value)
{
    emit(filter, JUMP_IF_EQUAL, number, 5);
    emit(filter, LOAD, AT_ARGUMENTS + argument * ARGUMENT_BYTES, 0);
    emit(filter, AND, bits, 0);
    emit(filter, JUMP_IF_EQUAL, value, 1);
    emit(filter, RETURN, VERDICT_ALLOW, 0);
    emit(filter, RETURN, VERDICT_REFUSE, 0);
}

void confine_calls(void)
{
    struct instruction instructions[MOST_INSTRUCTIONS];
    struct filter filter = {.instructions = instructions};

    /* A 64-bit process can also make 32-bit calls, whose numbers mean other things. */
    emit(&filter, LOAD, AT_ARCHITECTURE, 0);
    emit(&filter, JUMP_IF_EQUAL, ARCHITECTURE, 0);
    instructions[filter.count - 1].skip_if_true = 1;
    emit(&filter, RETURN, VERDICT_REFUSE, 0);

    emit(&filter, LOAD, AT_NUMBER, 0);
    for (size_t i = 0; i < COUNT_OF(harmless_calls); i++)
        allow_call(&filter, harmless_calls[i]);
    allow_call_if(&filter, SYS_MAP, 3, MAP_SHARED, 0); /* Shared memory would escape the limit. */
    allow_call_if(&filter, SYS_madvise, 2, ~HARMLESS_ADVICE, 0);
    allow_call_if(&filter, SYS_tgkill, 0, UINT32_MAX, (uint32_t)getpid()); /* for abort */
    allow_call_if(&filter, SYS_tkill, 0, UINT32_MAX, (uint32_t)getpid());
    emit(&filter, RETURN, VERDICT_REFUSE, 0);

    /* Before Linux 5.16 a filter also slows the processor down, unless the flag says otherwise. */
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    if (syscall(SYS_seccomp, SET_FILTER, KEEP_SPECULATION, &filter) != 0)
        syscall(SYS_seccomp, SET_FILTER, 0, &filter);
}

/* ---- The proof ---- */

static bool files_are_confined(void)
{
    confine_files(&(struct reach){0});
    return open("/", O_RDONLY) < 0 && errno == EACCES;
}

static bool calls_are_confined(void)
{
    confine_calls();
    return kill(getpid(), 0) != 0 && errno == EPERM;
}

static bool holds_in_child(bool (*trial)(void))
{
    const pid_t child = fork();
    if (child == 0)
        _exit(trial() ? 0 : 1);
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

const char *confinement_gap(void)
{
    if (!holds_in_child(files_are_confined))
        return "Landlock does not work here, so the compiler could read any file. It needs Linux "
               "5.13 or later, and no emulator or sandbox in between";
    if (!holds_in_child(calls_are_confined))
        return "seccomp filters do not work here, so an allocator could make any system call";
    if (access("/proc/self/status", R_OK) != 0)
        return "there is no /proc, so an allocator's memory could not be limited";
    return NULL;
}

#else

void confine_files(const struct reach *reach)
{
    (void)reach;
}

void confine_calls(void)
{
}

const char *confinement_gap(void)
{
    return "only Linux on x86-64, i386 or aarch64 can keep an allocator from your files";
}

#endif
