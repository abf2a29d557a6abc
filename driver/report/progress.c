/* progress.c - Tells a person who is waiting what is going on. */
#include "driver/report/report.h"

void show_check_progress(const struct outcome *outcome)
{
    if (outcome->pass == PASS_FIRST_CHECK)
        fprintf(stderr, "  checked %" PRIu32 " requests so far\n", outcome->request);
}

void show_cause_start(void)
{
    if (isatty(STDERR_FILENO)) /* The next line goes over it. */
        fputs("  Looking...\r", stderr);
}

void show_shrink_start(const struct trace *trace)
{
    fprintf(stderr, "Shrinking %s: %zu requests\n", trace->path, trace->count);
}

void show_shrink_progress(size_t requests, size_t tries)
{
    fprintf(stderr, "  %zu requests after %zu tries\n", requests, tries);
}

void show_shrink_end(enum shrink_end end, const struct trace *small, const char *path,
                     bool only_if_strict)
{
    if (!small)
        fputs("Nothing to shrink: every trace is valid.\n", stderr);
    else if (end == SHRINK_TOO_SLOW)
        fputs("Nothing written: the trace is slow, not wrong.\n", stderr);
    else if (end == SHRINK_NO_FAILURE)
        fputs("Nothing written: the trace did not fail a second time.\n", stderr);
    else
        fprintf(stderr, "Wrote %s: %zu requests that fail in the same way%s%s\n", path,
                small->count, only_if_strict ? ", with --strict" : "",
                end == SHRINK_OUT_OF_TIME ? " (out of time; -s SECS allows more)" : "");
}
