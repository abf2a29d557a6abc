/* submitters.h - Reads who made each submission from Gradescope's metadata. */
#ifndef SUBMITTERS_H
#define SUBMITTERS_H

#include "tools/grade/lib/submission.h"

/* Adds each member of the group that handed in its folder. */
void add_submitters(struct submission *submission, const char *metadata);

#endif
