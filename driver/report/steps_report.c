/* steps_report.c - Prints the pictures of --steps. */
#include "driver/report/steps_report.h"

#include <inttypes.h>
#include <stdio.h>

#include "driver/input/trace.h"
#include "driver/inspect/steps.h"
#include "driver/watch/layout.h"

static void print_links(FILE *out, const struct pictured_block *block)
{
    for (size_t i = 0; i < block->link_count; i++) {
        const size_t link = block->links[i];
        fputs(i ? ", " : "  links: ", out);
        if (link < WILD_LINK)
            fprintf(out, "%zu", link);
        else
            fputs(link == NO_LINK ? "NULL" : link == UNSET_LINK ? "NOT SET" : "WILD", out);
    }
}

static void print_block(FILE *out, const struct layout *layout, const struct pictured_block *block)
{
    fprintf(out, "%c %8zu", block->has_changed ? '*' : ' ', block->offset);
    if (block->size)
        fprintf(out, " %8zu  %#8" PRIx64 "  %s", block->size, block->tag,
                !layout->has_flag ? "block"
                : block->is_free  ? "free"
                                  : "allocated");
    else
        fprintf(out, " %8s  %8s  %s", "?", "", "payload");
    if (block->size && layout->has_prev_flag)
        fputs(block->tag & 2 ? ", prev allocated" : ", prev free", out);
    if (block->payload)
        fprintf(out, "  id %" PRId32 ", %zu bytes", block->id, block->payload);
    print_links(out, block);
    fputs(block->has_bad_footer ? "  FOOTER DIFFERS\n" : "\n", out);
}

static void print_picture(FILE *out, const struct layout *layout, const struct picture *picture)
{
    fputs(picture->is_unfinished ? "\nAt the failure in " : "\nAfter ", out);
    if (picture->request)
        fprintf(out, "line %" PRIu32 " (%s)", picture->request->line,
                request_text(picture->request).text);
    else
        fputs("mm_init", out);
    fprintf(out, ": the heap has %zu bytes\n", picture->heap_bytes);
    if (picture->count)
        fputs("    offset     size    header\n", out);
    for (size_t i = 0; i < picture->count; i++)
        print_block(out, layout, &picture->blocks[i]);
    if (picture->has_epilogue)
        fprintf(out, "  %8zu %8d  %8s  epilogue\n", picture->end, 0, "");
    else if (picture->lacks_header)
        fprintf(out, "  %8zu %8s  %8s  no good header here\n", picture->end, "?", "");
}

void print_steps(FILE *out, const struct trace *trace, const char *conditions,
                 const struct steps *steps)
{
    if (!steps->count)
        return;
    fprintf(out, "\nSteps of %s. An offset is that of the payload. A * marks what has changed.\n",
            trace->name);
    if (conditions)
        fprintf(out, "These are from a run with %s.\n", conditions);
    if (!steps->layout.has_tags)
        fputs("No boundary tags were found, so only the payloads are shown.\n", out);
    for (size_t i = 0; i < steps->count; i++)
        print_picture(out, &steps->layout, &steps->pictures[i]);
    if (steps->is_cut_short)
        fputs("\nThe trace goes on. --steps is for short traces: --shrink makes one, and --map "
              "draws a long one.\n",
              out);
    fputc('\n', out);
}
