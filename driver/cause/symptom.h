/* explain.h - Puts a failed run into words: what happened, where, and what to try next. */
#ifndef EXPLAIN_H
#define EXPLAIN_H

#include "run.h"

#define MAX_NOTES 6

struct explanation {
    uint32_t line;    /* of the trace file */
    const char *kind; /* "crash", "exit", "hang", "timeout", "out of heap" or "wrong" */
    char *message;
    char *notes[MAX_NOTES]; /* further lines, each such as "hint: ..." */
    size_t note_count;
};

/* May run the trace again, to find the request that did the damage. */
struct explanation explain(const struct run *run, const struct outcome *outcome);

void explanation_destroy(struct explanation *explanation);

#endif
