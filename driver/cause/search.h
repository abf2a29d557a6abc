/* search.h - Plays a log back, and applies the rules until one is broken. */
#ifndef SEARCH_H
#define SEARCH_H

#include "driver/cause/inquiry.h"

/* The lead has no suspects if there is no evidence. */
struct lead search_log(const struct watch *watch, bool out_of_heap);

#endif
