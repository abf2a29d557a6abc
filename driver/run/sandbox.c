/* sandbox.c - Chooses the reach and the limits. docs/teaching.md states them for users. */
#include "driver/run/sandbox.h"

#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "driver/base/confine.h"
#include "driver/base/files.h"
#include "driver/base/reach.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/options.h"
#include "driver/run/output.h"
#include "driver/run/run.h"

#define MIB ((size_t)1 << 20)

#define SPARE_MEMORY (256 * MIB)
#define CHECKS_BYTES_EACH 128 /* for each request */

/* In a sparse heap each request touches pages of its own, and those need page tables. */
#define SPARSE_BYTES_EACH (64 << 10)

/* For the temporary files that hold what the allocator prints. */
#define MOST_FILE_BYTES (64 * MIB)

void sandbox_driver(const struct options *options)
{
    struct reach reach = system_reach();
    reach_add_program(&reach, "addr2line");
    texts_add(&reach.readable, "/proc");
    texts_add(&reach.readable, "/proc/self/exe");
    const char *const outputs[] = {options->json_path, options->map_path, options->shrink_path};
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        texts_add(&reach.writable, outputs[i] ? folder_of(outputs[i]) : NULL);
    confine_files(&reach);
}

/* The report's own stream is among them. */
static void close_other_files(const struct run *run)
{
    struct texts open_files = {0};
    list_folder("/proc/self/fd", &open_files);
    for (size_t i = 0; i < open_files.count; i++) {
        const int fd = (int)strtol(open_files.items[i], NULL, 10);
        if (!output_uses(run, fd))
            close(fd);
    }
}

void sandbox_child(const struct run *run)
{
    close_other_files(run);
    signal(SIGXFSZ, SIG_IGN);
    confine_resource(RLIMIT_FSIZE, MOST_FILE_BYTES);
    confine_resource(RLIMIT_CORE, 0);
    confine_calls();
}

/* The checks keep a bitmap beside the heap, and an instrumented allocator fills its log. */
size_t sandbox_memory_limit(const struct run *run)
{
    const double requests = (double)run->trace->count;
    const double heap =
        run->setting.sparse ? requests * SPARSE_BYTES_EACH : 1.25 * (double)run->setting.max_heap;
    const double bytes =
        (double)(SPARE_MEMORY + run->event_log.size) + heap + requests * CHECKS_BYTES_EACH;
    return (size_t)fmin(bytes, (double)(SIZE_MAX / 2));
}
