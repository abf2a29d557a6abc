/* warnings.c - What an allocator got away with, in words. */
#include "driver/report/report.h"
#include "driver/run/allocator.h"

static const struct {
    const char *name, *need, *advice;
} condition_words[] = {
    [CONDITION_PLAIN_FILL] = {"plain fill",
                              "the course's driver fills each payload with one repeated byte",
                              "It reads a payload as a header or a footer. Read only the boundary "
                              "tags that you wrote. `--strict` finds the line."},
    [CONDITION_BELOW_HEAP] =
        {"readable below the heap", "the course's driver lets it read the bytes below the heap",
         "Put a prologue block before the first block, and stop there. `--strict` finds the line."},
    [CONDITION_ZERO_HEAP] = {"zero heap", "the course's heap starts as all zeros",
                             "It reads a word that it never wrote. Set every list head, link and "
                             "tag before you read it. `--strict` finds the line."},
    [CONDITION_LOW_HEAP] =
        {"low heap", "the heap's addresses fit in 32 bits, as in the course's build",
         "It keeps a pointer in 4 bytes. Store pointers whole, or store offsets into the heap."},
    [CONDITION_NARROW] =
        {"4-byte pointers", "it was built with 4-byte pointers, as in the course's 32-bit build",
         "In 64 bits a pointer, a size_t and a long take 8 bytes. Give them room, or store 4-byte "
         "offsets. `make BITS=x32` builds it this way from the start."},
};

static void add_warning(struct warnings *warnings, char *text, size_t trace_index, uint32_t line)
{
    warnings->items[warnings->count++] = (struct warning){text, trace_index, line};
}

static void add_minor_warnings(struct warnings *warnings, const struct judge *judge)
{
    bool above_top = false, overflows = false;
    for (size_t i = 0; i < judge->suite->count; i++) {
        const struct outcome *outcome = &judge->results[i].outcome;
        if (outcome->above_top_line && !above_top)
            add_warning(warnings,
                        format_text("by this line the allocator had written above the top of the "
                                    "heap, to memory that mem_sbrk had not given it"),
                        i, outcome->above_top_line);
        above_top |= outcome->above_top_line != 0;
        overflows |= outcome->calloc_overflows;
    }
    if (overflows)
        add_warning(warnings,
                    format_text("mm_calloc returns a block when count * size overflows, not NULL."),
                    0, 0);
    if (build.needs_own_header)
        add_warning(warnings,
                    format_text("%s needs the edited mm.h beside it. A grader will not use that "
                                "file: move your changes into the C file.",
                                build.source),
                    0, 0);
}

static char *condition_warning(enum condition condition, const struct result *without)
{
    char *failure = describe_failure(&without->run, &without->outcome);
    char *place = locate_crash(without);
    char *text = format_text(
        "the allocator gets this result only because %s.\n  Without that, at line %" PRIu32
        " of %s: %s%s%s\n  %s",
        condition_words[condition].need, failure_line(without->trace, &without->outcome),
        without->trace->name, failure, place ? ", " : "", place ? place : "",
        condition_words[condition].advice);
    free(place);
    free(failure);
    return text;
}

/* Where 4-byte pointers cannot be tried, a failure says nothing of what the course will see. */
static bool may_need_untried_width(const struct judge *judge)
{
    return judge->has_failed && !judge->options->strict && !judge->options->no_fork &&
           course.has_narrow_pointers && judge_pointer_bytes(judge) > 4 &&
           !(build.can_narrow && copy_program(true, false));
}

/* build.text has no carriage returns, and always ends its last line. */
static bool source_has_changed(void)
{
    char *path = format_text("%s/%s", *build.source == '/' ? "" : build.root, build.source);
    FILE *file = fopen(path, "r");
    const char *text = build.text;
    int byte = EOF;
    while (file && (byte = getc(file)) != EOF && (byte == '\r' || !byte || (char)byte == *text))
        text += byte != '\r' && byte;
    const bool has_changed = file && (byte != EOF || text[strspn(text, "\n")]);
    if (file)
        fclose(file);
    free(path);
    return has_changed;
}

struct warnings find_warnings(const struct judge *judge)
{
    struct warnings warnings = {0};
    add_minor_warnings(&warnings, judge);
    warnings.minor_count = warnings.count;
    for (enum condition each = 0; each < CONDITION_COUNT; each++) {
        if (judge->needs.conditions & WITH(each)) {
            add_warning(&warnings, condition_warning(each, &judge->needs.without[each]), 0, 0);
            texts_add(&warnings.conditions, format_text("%s", condition_words[each].name));
        }
    }
    const struct texts *missing = &judge->suite->missing;
    char names[1024] = "";
    for (size_t i = 0; i < missing->count; i++)
        append_text(names, sizeof names, "%s%s", i ? ", " : "", missing->items[i]);
    if (*names)
        add_warning(&warnings,
                    format_text("the course's score also counts what is missing in %s: %s",
                                judge->suite->dir, names),
                    0, 0);
    if (source_has_changed())
        add_warning(
            &warnings,
            format_text("%s has changed since this driver was built, so the results and the "
                        "line numbers are those of the old file. Run `make` again.",
                        build.source),
            0, 0);
    if (may_need_untried_width(judge))
        add_warning(&warnings,
                    format_text("the course builds with 4-byte pointers, and this build cannot try "
                                "them.\n  If your code needs them, use a plain `make` on x86-64 "
                                "Linux, or `make BITS=32`.\n  On another processor, use an x86-64 "
                                "container: docker run --platform linux/amd64."),
                    0, 0);
    return warnings;
}

void warnings_destroy(struct warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        free(warnings->items[i].text);
    texts_destroy(&warnings->conditions);
}
