/* suite.h - Finds and reads the traces of one run. */
#ifndef SUITE_H
#define SUITE_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/text.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"

struct suite {
    const char *dir; /* the trace folder, ending in a slash */
    struct trace *traces;
    size_t count;
    bool has_stand_ins;
    bool is_unlisted;      /* the folder has no list of the course's, so all its traces run */
    struct texts missing;  /* names on the course's list that are not in the folder */
    struct texts warnings; /* of the trace reader */
};

/* Where the driver was built, and for what. */
struct origin {
    const char *root;
    bool is_handout; /* or a grader. Whatever traces it has are the course's. */
    bool has_realloc;
};

/* Reads every trace before any is run. Stops the program at one that it cannot read. */
struct suite suite_load(const struct options *options, struct origin origin);
void suite_free(struct suite *suite);

/* Do the traces' headers say that some count only for space, or only for time? */
bool suite_has_weights(const struct suite *suite);

#endif
