/* people.h - Names the people of a submission, and finds the marks that only a platform makes. */
#ifndef PEOPLE_H
#define PEOPLE_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/text.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/submission.h"

/* What only the whole export shows. */
struct census {
    size_t assignment_length; /* of the start that all of Blackboard's names share */
    bool has_one_common_word;
    struct texts metadata; /* where each section of Gradescope's starts */
};

/* `metadata` may be NULL. */
struct census take_census(const struct piece *pieces, size_t count, const char *metadata);

struct identity {
    struct person *people; /* more than one for a group; the caller frees them */
    size_t count;
    bool is_proved; /* by a mark of the platform */
};

/* From all the pieces of one person or group. The names may not be UTF-8. */
struct identity identify(const struct census *census, const struct piece *pieces, size_t count);

#endif
