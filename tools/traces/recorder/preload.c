/*
 * preload.c - Logs a program's heap calls, and passes each on to its real allocator.
 *
 * The log is a shared mapping of a file, so it is complete however the program ends, and the
 * program never sees a descriptor of ours. tools/record.sh sets the environment:
 *
 *     RECORD_LOG    the file
 *     RECORD_PID    the process to record; each exec in it starts the log again
 *     RECORD_NAME   if not empty, record the first program of this name instead
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "event.h"
#include "exec.h"

/* The log is mapped one window at a time. */
#define WINDOW_EVENTS ((size_t)1 << 15)
#define WINDOW_BYTES (WINDOW_EVENTS * sizeof(struct event))

static struct {
    void *(*malloc)(size_t);
    void *(*calloc)(size_t, size_t);
    void *(*realloc)(void *, size_t);
    void (*free)(void *);
    void *(*memalign)(size_t, size_t);
    void *(*aligned_alloc)(size_t, size_t);
    int (*posix_memalign)(void **, size_t, size_t);
    void *(*valloc)(size_t);
    void *(*pvalloc)(size_t);
} real;

/* Held across the real call too, so that the log has the order in which addresses changed hands. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Set while this thread is in a logged call: what that call allocates is not the program's. */
static _Thread_local bool inside __attribute__((tls_model("initial-exec")));

static _Atomic pid_t recorded_pid; /* A forked child differs, so it neither logs nor locks. */
static bool follows_exec;
static char log_path[PATH_MAX];
static struct event *window;
static size_t window_used;
static off_t log_size;

static bool map_next_window(int open_flags)
{
    const int fd = open(log_path, O_RDWR | O_CLOEXEC | open_flags, 0600);
    if (fd < 0)
        return false;
    /* Claim the disk space now: a full disk would otherwise kill the program with SIGBUS. */
    void *next = posix_fallocate(fd, log_size, WINDOW_BYTES) != 0
                     ? MAP_FAILED
                     : mmap(NULL, WINDOW_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, log_size);
    close(fd);
    if (next == MAP_FAILED)
        return false;
    if (window)
        munmap(window, WINDOW_BYTES);
    window = next;
    window_used = 0;
    log_size += (off_t)WINDOW_BYTES;
    return true;
}

static void open_log(void)
{
    const char *path = getenv("RECORD_LOG");
    const char *pid = getenv("RECORD_PID");
    const char *name = getenv("RECORD_NAME");
    if (!path || !pid || !name)
        return;
    snprintf(log_path, sizeof log_path, "%s", path);
    const bool chosen = *name ? strcmp(name, program_invocation_short_name) == 0
                              : strtol(pid, NULL, 10) == getpid();
    follows_exec = !*name;
    if (chosen && map_next_window(O_CREAT | (*name ? O_EXCL : O_TRUNC)))
        recorded_pid = getpid();
}

#define RESOLVE(name) (real.name = (__typeof__(real.name))dlsym(RTLD_NEXT, #name))

/* Runs before main or at the first heap call, whichever is first: before any second thread. */
__attribute__((constructor)) static void start(void)
{
    static bool started;
    if (started)
        return;
    started = true;
    const int saved_errno = errno;
    RESOLVE(malloc);
    RESOLVE(free);
    RESOLVE(calloc);
    RESOLVE(realloc);
    RESOLVE(memalign);
    RESOLVE(aligned_alloc);
    RESOLVE(posix_memalign);
    RESOLVE(valloc);
    RESOLVE(pvalloc);
    open_log();
    errno = saved_errno;
}

/* Returns whether this call is to be logged. If so, the lock is held until `leave`. */
static bool enter(void)
{
    start();
    if (inside || recorded_pid != getpid())
        return false;
    inside = true;
    pthread_mutex_lock(&lock);
    return true;
}

static void log_event(struct event event)
{
    const int saved_errno = errno;
    int cancel_state;
    window[window_used++] = event;
    if (window_used == WINDOW_EVENTS) {
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state); /* open could cancel */
        if (!map_next_window(0)) {
            window[window_used - 1].kind = EVENT_LOST;
            recorded_pid = 0;
        }
        pthread_setcancelstate(cancel_state, NULL);
    }
    errno = saved_errno;
}

/* Logs a call unless it failed, and returns its result. */
static void *leave(bool logged, enum event_kind kind, uintptr_t old, void *result, size_t size)
{
    if (!logged)
        return result;
    if (recorded_pid && (result || (old && !size)))
        log_event((struct event){old, (uintptr_t)result, size, kind});
    pthread_mutex_unlock(&lock);
    inside = false;
    return result;
}

/* The real function is missing only while dlsym itself allocates, and dlsym copes with NULL. */
#define FORWARD_ALLOC(name, size, ...) \
    const bool logged = enter();       \
    return leave(logged, EVENT_ALLOC, 0, real.name ? real.name(__VA_ARGS__) : NULL, size)

void *malloc(size_t size)
{
    FORWARD_ALLOC(malloc, size, size);
}

void *calloc(size_t count, size_t size)
{
    FORWARD_ALLOC(calloc, count * size, count, size);
}

void *memalign(size_t alignment, size_t size)
{
    FORWARD_ALLOC(memalign, size, alignment, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    FORWARD_ALLOC(aligned_alloc, size, alignment, size);
}

void *valloc(size_t size)
{
    FORWARD_ALLOC(valloc, size, size);
}

void *pvalloc(size_t size)
{
    FORWARD_ALLOC(pvalloc, size, size);
}

int posix_memalign(void **result, size_t alignment, size_t size)
{
    const bool logged = enter();
    const int error = real.posix_memalign(result, alignment, size);
    leave(logged, EVENT_ALLOC, 0, error ? NULL : *result, size);
    return error;
}

void *realloc(void *ptr, size_t size)
{
    const bool logged = enter();
    const uintptr_t old = (uintptr_t)ptr;
    return leave(logged, EVENT_REALLOC, old, real.realloc(ptr, size), size);
}

void free(void *ptr)
{
    if (!ptr)
        return;
    const bool logged = enter();
    const uintptr_t old = (uintptr_t)ptr;
    real.free(ptr);
    leave(logged, EVENT_FREE, old, NULL, 0);
}

bool mark_exec(void)
{
    const bool logged = enter();
    if (logged && follows_exec && recorded_pid)
        window[window_used].kind = EVENT_EXEC;
    return logged;
}

int unmark_exec(bool logged, int result)
{
    if (logged && recorded_pid)
        window[window_used].kind = EVENT_END;
    leave(logged, EVENT_END, 0, NULL, 0);
    return result;
}
