/* gradescope.h - Gradescope's results.json. */
#ifndef GRADESCOPE_H
#define GRADESCOPE_H

#include "parser.h"

/* `result` is the driver's JSON, or NULL if no trace was run. */
void print_gradescope(const struct json *result, const char *feedback);

#endif
