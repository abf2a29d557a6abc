/* waste_report.c - Where the heap's bytes were, as a table and as JSON. */
#include "driver/report/waste_report.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "driver/base/json_writer.h"
#include "driver/base/text.h"
#include "driver/input/trace.h"
#include "driver/inspect/waste.h"
#include "driver/run/result.h"

static const char *const part_names[PART_COUNT] = {"payload", "gaps", "holes", "top", "later"};

static const char *growth_sentence(const struct waste *waste, const struct result *result)
{
    const struct request *request = waste->needless_growth;
    if (!request)
        return "The heap never grew while enough bytes were free.";
    const struct holes holes =
        holes_before(waste, result, (size_t)(request - result->trace->requests));
    const char *how = "while enough was free in small pieces";
    if (holes.fitting_bytes)
        how = "while one large free space was not used";
    else if (2 * holes.top > holes.bytes)
        how = format_text("by %zu, because the free block at the top was a little too small",
                          holes.growth);
    return format_text("Line %" PRIu32 " (%s) last grew the heap %s: %zu bytes were free.",
                       request->line, request_text(request).text, how, waste->free_bytes_then);
}

void waste_write_json(FILE *out, const struct waste *waste, const struct result *result)
{
    const struct request *growth = waste->needless_growth;
    fprintf(out, ", \"waste\": {\"heap\": %zu", waste->heap_bytes);
    write_json_bool(out, "tags_known", waste->tag_size);
    for (size_t part = 0; part < PART_COUNT; part++)
        write_json_number(out, part_names[part], (double)waste->parts[part]);
    write_json_number(out, "largest_hole", (double)waste->largest_hole);
    write_json_number(out, "peak_line", result->trace->requests[waste->peak].line);
    write_json_number(out, "needless_growth_line", growth ? (double)growth->line : NAN);
    fprintf(out, ", \"growth\": %s}", json_string(growth_sentence(waste, result)));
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
    fprintf(out, "  %s\n", growth_sentence(&waste, result));
}
