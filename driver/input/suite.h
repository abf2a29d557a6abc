/* suite.h - Finds and reads the traces of one run. */
#ifndef SUITE_H
#define SUITE_H

#include "driver/base/text.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"

struct suite {
    char *dir; /* the trace folder, ending in a slash */
    struct trace *traces;
    size_t count;
    bool has_stand_ins;
    struct texts missing; /* names on the course's list */
};

/* Reads every trace before any is run. Stops the program at one that it cannot read. */
struct suite suite_load(const struct options *options, const char *build_root);

bool suite_has_weights(const struct suite *suite);

/* Is the file at `path` one of the traces, under any name? */
bool suite_has_file(const struct suite *suite, const char *path);

void suite_destroy(struct suite *suite);

#endif
