/* submitters.h - Reads who made each submission from Gradescope's metadata. */
#ifndef SUBMITTERS_H
#define SUBMITTERS_H

#include "driver/base/text.h"

/* "Name (id)" for each member of the group that handed in the folder `submission`. */
struct texts submitters_of(const char *metadata, const char *submission);

#endif
