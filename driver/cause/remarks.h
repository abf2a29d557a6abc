/* remarks.h - What the compiler says of a watched copy: its warnings, and each line's macros. */
#ifndef REMARKS_H
#define REMARKS_H

#include "driver/cause/testimony.h"

/* The witness: warnings of unset variables and missing returns, in functions that `watch` ran.
 * `fault` is how the trace failed without the watcher. */
void hear_compiler(struct testimony *testimony, const struct watch *watch,
                   const struct listing *listing, enum fault fault);

/*
 * A wrong macro shows only in correct lines that use it. Returns the macro that the suspects share
 * and that other lines which ran use least. Its line is 0 if there is none.
 */
struct source_line shared_macro(const struct testimony *suspects, const struct watch *watch,
                                const struct listing *listing);

#endif
