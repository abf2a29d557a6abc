/* judge.h - Decides if each trace of a suite is valid, with one width of pointer for all. */
#ifndef JUDGE_H
#define JUDGE_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/run/allocator.h"
#include "driver/run/output.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/second_try.h"

struct judge {
    const struct options *options;
    const struct suite *suite;
    struct run_callbacks callbacks;
    struct result *results; /* one for each trace; free them with results_free */
    struct needs needs;

    /* If every trace is valid: the first that fails with 4-byte pointers. Else `trace` is NULL. */
    struct result ilp32_failure;

    /* What the allocator printed in the last trace. If the user named the traces, it was shown. */
    struct kept_output output;

    double started;
    const struct allocator *allocator; /* the main form, until the traces need 4-byte pointers */
    bool has_failed, has_hung;
};

struct judge judge_start(const struct options *options, const struct suite *suite,
                         struct run_callbacks callbacks);

/*
 * Fills in the result of the next trace, number `index`. If that changes the width of pointers, the
 * earlier traces are run again, and may fail now.
 */
void judge_trace(struct judge *judge, size_t index);

/*
 * Call it after the last trace. If the course builds with -m32, this checks a file that has passed
 * with 4-byte pointers too. That changes no verdict, since many such courses now build in 64 bits.
 */
void judge_finish(struct judge *judge);

size_t judge_pointer_bytes(const struct judge *judge);

#endif
