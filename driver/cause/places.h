/* places.h - Turns a lead's suspects into lines of source. */
#ifndef PLACES_H
#define PLACES_H

#include "driver/cause/inquiry.h"

/* Fills in `places`, the likeliest first, and returns how many. SIZE_MAX if no tool can tell lines.
 */
size_t find_places(const struct watch *watch, const struct lead *lead,
                   struct source_line places[MAX_PLACES]);

#endif
