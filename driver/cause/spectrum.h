/*
 * spectrum.h - The witness that knows nothing of allocators. It runs many short random traces, and
 * suspects the lines that the failing ones reach and the passing ones do not. So it can see a case
 * in which a statement is missing. It is blind when every trace fails.
 */
#ifndef SPECTRUM_H
#define SPECTRUM_H

#include "driver/cause/testimony.h"

#define RANDOM_TRACES 300

/* A new trace of requests like those of `model`. The same `seed` gives the same one. */
struct trace random_trace(const struct trace *model, size_t count, uint64_t seed);

/*
 * Adds the runs of random traces to `listing`. `small` is the shrunk trace of `failed`. Returns the
 * longest that passed, as a new trace, which is empty if none did.
 */
struct trace run_random_traces(struct listing *listing, const struct result *failed,
                               const struct trace *small);

/* From a listing that has been resolved. */
void hear_spectrum(struct testimony *testimony, const struct listing *listing);

/* Such as "runs in every failing trace and in no passing one", as a new string. */
char *spectrum_words(const struct listing *listing, const struct source_line *place,
                     const char *unit);

#endif
