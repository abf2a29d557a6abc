/* help.h - Prints the driver's options, and the course's rules. */
#ifndef HELP_H
#define HELP_H

#include <stdio.h>

void print_help(FILE *out);

/* The limits and the formula, in words. */
void print_course(FILE *out);

/*
 * For a course that was read from a folder: a line on what was read, and one on what was assumed.
 */
void print_course_source(FILE *out);

#endif
