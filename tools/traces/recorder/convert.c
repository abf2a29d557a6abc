/* convert.c - Turns the recorder's log of addresses into a trace of ids. */
#include <search.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/input/trace_file.h"
#include "event.h"

struct block {
    uint64_t address;
    size_t id;
};

static void *live_blocks; /* a search tree, by address */

static int by_address(const void *a, const void *b)
{
    const struct block *left = a, *right = b;
    return COMPARE(left->address, right->address);
}

static void remember(uint64_t address, size_t id)
{
    struct block *block = new_array(1, sizeof *block);
    *block = (struct block){address, id};
    or_die(tsearch(block, &live_blocks, by_address));
}

/* Returns whether a block was live at `address`, and if so gives its id. */
static bool forget(uint64_t address, size_t *id)
{
    const struct block key = {.address = address};
    struct block **found = tfind(&key, &live_blocks, by_address);
    if (!found)
        return false;
    struct block *block = *found;
    *id = block->id;
    tdelete(&key, &live_blocks, by_address);
    free(block);
    return true;
}

/* A block that came or went out of the recorder's sight must not make the trace illegal. */
static void convert(struct trace *trace, const struct event *event)
{
    size_t id = trace->id_count, unseen;
    const bool known = forget(event->old_address, &id);
    if (known && (!event->new_address || !event->size)) {
        trace_add(trace, REQUEST_FREE, id, 0);
        id = trace->id_count;
    }
    if (!event->new_address)
        return;
    if (forget(event->new_address, &unseen))
        trace_add(trace, REQUEST_FREE, unseen, 0);
    trace_add(trace, id < trace->id_count ? REQUEST_REALLOC : REQUEST_ALLOC, id,
              (size_t)event->size);
    remember(event->new_address, id);
}

static void read_log(struct trace *trace, const char *path, size_t most)
{
    FILE *log = fopen(path, "rb");
    if (!log)
        die("%s: nothing was recorded: the program did not run, or is static or set-uid",
            trace->path);
    struct event event;
    while (fread(&event, sizeof event, 1, log) == 1 && event.kind != EVENT_END) {
        if (event.kind == EVENT_EXEC)
            die("%s: nothing was saved: the command became a program that cannot be recorded. It "
                "is static or set-uid, or was started without LD_PRELOAD",
                trace->path);
        if (trace->count >= most)
            continue;
        if (event.kind == EVENT_LOST)
            die("%s: the log could not grow: is the temporary folder full?", trace->path);
        convert(trace, &event);
    }
    fclose(log);
    if (!trace->count)
        die("%s: nothing was recorded: the program made no heap calls", trace->path);
}

/* With OUT alone, only checks that it can be written. MOST 0 means all; BALANCE is 0 or 1. */
int main(int argc, char **argv)
{
    if (argc != 2 && argc != 5)
        die("usage: convert OUT [LOG MOST BALANCE]");
    outfile_require(argv[1], &trace_kind);
    if (argc == 2)
        return 0;

    const size_t most = strtoul(argv[3], NULL, 10);
    struct trace trace = trace_new(argv[1]);
    read_log(&trace, argv[2], most ? most : SIZE_MAX);
    if (strcmp(argv[4], "1") == 0)
        trace_balance(&trace);

    trace_save(&trace, &(struct outfile){.path = argv[1], .kind = &trace_kind});
    trace_free(&trace);
    tdestroy(live_blocks, free);
    arena_free(&message_arena);
    return 0;
}
