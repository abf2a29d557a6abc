/* platforms.h - Prints one grade in the form that Autolab or Gradescope reads. */
#ifndef PLATFORMS_H
#define PLATFORMS_H

#include "tools/grade/lib/grade.h"

/* Both must record a number, so a grade with no score is a 0 there. The feedback says why. */
void print_for_autolab(const struct grade *grade, const char *feedback);
void print_for_gradescope(const struct grade *grade, const char *feedback);

#endif
