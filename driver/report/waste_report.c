#include "waste_report.h"

#include <inttypes.h>

static const char *const part_names[PART_COUNT] = {"payload", "gaps", "holes", "top", "later"};

void waste_write_json(FILE *out, const struct waste *waste, const struct trace *trace)
{
    fprintf(out, "{\"heap\": %zu, \"tags_known\": %s", waste->heap_bytes,
            waste->tag_size ? "true" : "false");
    for (size_t part = 0; part < PART_COUNT; part++)
        fprintf(out, ", \"%s\": %zu", part_names[part], waste->parts[part]);
    fprintf(out, ", \"largest_hole\": %zu, \"peak_line\": %" PRIu32 ", \"needless_growth_line\": ",
            waste->largest_hole, trace->requests[waste->peak].line);
    if (waste->needless_growth)
        fprintf(out, "%" PRIu32 "}", waste->needless_growth->line);
    else
        fputs("null}", out);
}

void waste_print(FILE *out, const struct result *result)
{
    if (!result->placements)
        return;
    const struct waste waste = waste_measure(result);
    const char *const meanings[PART_COUNT] = {"payload", "small gaps (tags and padding)", "holes",
                                              "unused top", "growth after the peak"};
    fprintf(out, "\nWaste in %s, %s (line %" PRIu32 "):\n", result->trace->name,
            result->valid ? "at the peak of live data" : "just before the failure",
            result->trace->requests[waste.peak].line);
    for (size_t part = 0; part < (result->valid ? PART_COUNT : PART_LATER); part++)
        fprintf(out, "  %-30s %10zu %5.1f%%\n", meanings[part], waste.parts[part],
                waste.heap_bytes ? 100 * (double)waste.parts[part] / (double)waste.heap_bytes : 0);
    fprintf(out, "  %-30s %10zu\n", "final heap", waste.heap_bytes);
    fprintf(out, "  %-30s %10zu\n", "largest hole", waste.largest_hole);
    if (waste.tag_size)
        fputs("  The headers are known: tags and padding are inside blocks, and holes are between "
              "them.\n",
              out);
    if (waste.needless_growth)
        fprintf(out,
                "  Line %" PRIu32
                " (%s) last grew the heap while enough was free in small pieces: %zu bytes.\n",
                waste.needless_growth->line, request_text(waste.needless_growth).text,
                waste.free_bytes_then);
    else
        fputs("  The heap never grew while enough bytes were free.\n", out);
}
