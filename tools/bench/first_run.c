/*
 * first_run.c - Replays a trace as a program would run it: once, in a fresh process, and writing to
 * every byte that it gets. Prints the seconds, the peak resident memory and the page faults.
 *
 *     first_run mm TRACE      on the allocator
 *     first_run NAME TRACE    on this process's malloc, which LD_PRELOAD may replace
 */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/shared.h"
#include "driver/base/text.h"
#include "driver/input/reader.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/bare_replay.h"
#include "memlib.h"

#define HEAP_LIMIT ((size_t)1 << 30)
#define MOST_REQUESTS ((size_t)1 << 22)

struct script {
    size_t count, slot_count;
    struct request requests[MOST_REQUESTS];
};

struct block {
    char *payload;
    size_t size;
};

/* A child reads the file, so that this process's malloc has done no work yet. */
static const struct script *read_script(const char *path)
{
    struct script *script = shared_create(sizeof *script).memory;
    const pid_t child = fork();
    if (child == 0) {
        struct texts warnings = {0};
        const struct trace trace = load_trace(path, &warnings);
        if (trace.count > MOST_REQUESTS)
            die("%s: more than %zu requests", path, MOST_REQUESTS);
        script->count = trace.count;
        script->slot_count = trace.slot_count;
        memcpy(script->requests, trace.requests, trace.count * sizeof *trace.requests);
        _exit(0);
    }
    int status;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
        die("%s: cannot be read", path);
    for (size_t i = 0; i < script->count; i++) /* These page faults are not the allocator's. */
        (void)*(volatile const char *)&script->requests[i];
    return script;
}

static void serve(const struct allocator *allocator, const struct request *request,
                  struct block *block)
{
    if (request->kind == REQUEST_FREE) {
        allocator->free(block->payload);
        *block = (struct block){0};
        return;
    }
    const size_t kept = request->kind == REQUEST_ALLOC ? 0 : block->size;
    char *payload = request->kind == REQUEST_ALLOC
                        ? allocator->malloc(request->size)
                        : allocator->realloc(block->payload, request->size);
    *block = (struct block){request->size ? payload : NULL, request->size};
    if (request->size <= kept)
        return;
    if (!payload)
        die("a request failed");
    memset(payload + kept, 1, request->size - kept);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        die("usage: first_run mm|NAME TRACE");
    const struct allocator *allocator =
        strcmp(argv[1], "mm") == 0 ? &mm_allocator : &libc_allocator;
    const struct script *script = read_script(argv[2]);
    const size_t table_bytes = script->slot_count * sizeof(struct block);
    struct block *blocks = memset(shared_create(table_bytes).memory, 0, table_bytes);
    mem_set_limit(HEAP_LIMIT);

    struct rusage before, after;
    getrusage(RUSAGE_SELF, &before);
    const double started = clock_seconds();
    if (allocator == &mm_allocator)
        mem_init();
    if (allocator->init() < 0)
        die("mm_init failed");
    for (size_t i = 0; i < script->count; i++)
        serve(allocator, &script->requests[i], &blocks[script->requests[i].slot]);
    const double secs = clock_seconds() - started;
    getrusage(RUSAGE_SELF, &after);
    printf("%.7f,%ld,%ld\n", secs, after.ru_maxrss, after.ru_minflt - before.ru_minflt);
    return 0;
}
