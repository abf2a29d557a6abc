/* waste_report.c - Where the heap's bytes were, as a table and as JSON. */
#include "driver/report/report.h"

static const char *const part_names[PART_COUNT] = {"payload", "gaps", "holes", "top", "later"};

/* Returns a new string. */
static char *growth_sentence(const struct waste *waste, const struct result *result)
{
    const struct request *request = waste->needless_growth;
    if (!request)
        return format_text("The heap never grew while enough bytes were free.");
    const struct holes holes =
        holes_before(waste, result, (size_t)(request - result->trace->requests));
    char how[96] = "";
    if (holes.fitting_bytes)
        append_text(how, sizeof how, "while one large free space was not used");
    else if (2 * holes.top > holes.bytes)
        append_text(how, sizeof how,
                    "by %zu, because the free block at the top was a little too small",
                    holes.growth);
    else
        append_text(how, sizeof how, "while enough was free in small pieces");
    return format_text("Line %" PRIu32 " (%s) last grew the heap %s: %zu bytes were free.",
                       request->line, request_text(request).text, how, waste->free_bytes_then);
}

void waste_write_json(FILE *out, const struct waste *waste, const struct result *result)
{
    const struct trace *trace = result->trace;
    fprintf(out, "{\"heap\": %zu, \"tags_known\": %s", waste->heap_bytes,
            waste->tag_size ? "true" : "false");
    for (size_t part = 0; part < PART_COUNT; part++)
        fprintf(out, ", \"%s\": %zu", part_names[part], waste->parts[part]);
    fprintf(out, ", \"largest_hole\": %zu, \"peak_line\": %" PRIu32 ", \"needless_growth_line\": ",
            waste->largest_hole, trace->requests[waste->peak].line);
    if (waste->needless_growth)
        fprintf(out, "%" PRIu32, waste->needless_growth->line);
    else
        fputs("null", out);
    char *growth = growth_sentence(waste, result);
    fprintf(out, ", \"growth\": \"%s\"}", growth);
    free(growth);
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
    char *growth = growth_sentence(&waste, result);
    fprintf(out, "  %s\n", growth);
    free(growth);
}
