/* dialect.h - Prints the lines whose wording differs between courses. */
#ifndef DIALECT_H
#define DIALECT_H

#include <stdint.h>
#include <stdio.h>

#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/score/score.h"

void print_score(FILE *out, const struct verdict *verdict, const struct options *options);

/* Such as "ERROR [trace 3, line 12]: ". */
void print_place(FILE *out, const char *level, size_t index, const struct trace *trace,
                 uint32_t line);

/* The lines of -g and -A. */
void print_grader_lines(FILE *out, const struct verdict *verdict, const struct options *options);

#endif
