/* submitters.h - Reads who made each submission from Gradescope's metadata. */
#ifndef SUBMITTERS_H
#define SUBMITTERS_H

#include <stddef.h>

#include "driver/base/text.h"
#include "tools/grade/lib/submission.h"

/* Points to each line that starts a submission. `metadata` may be NULL. */
struct texts metadata_sections(const char *metadata);

/* The members of the group that handed in this folder, which the caller frees. */
struct person *submitters_of(const char *folder, const struct texts *sections, size_t *count);

#endif
