/* judge.h - Gives each trace of a suite its verdict, all with one width of pointer. */
#ifndef JUDGE_H
#define JUDGE_H

#include "driver/input/suite.h"
#include "driver/run/second_try.h"

struct judge {
    const struct options *options;
    const struct suite *suite;
    struct result *results; /* one for each trace */
    struct needs needs;
    void (*show_progress)(const struct outcome *outcome);

    double started;
    const char *narrow_copy; /* the program that runs the traces, once they need 4-byte pointers */
    bool has_failed, has_hung;
};

struct judge judge_start(const struct options *options, const struct suite *suite);

/*
 * Fills in the result of the next trace, number `index`. If that changes the width of pointers, the
 * earlier traces are run again, and may fail now.
 */
void judge_trace(struct judge *judge, size_t index);

size_t judge_pointer_bytes(const struct judge *judge);

#endif
