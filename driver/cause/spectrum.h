/*
 * spectrum.h - Spectrum-based fault localization: compares the coverage of failing and passing
 * traces.
 */
#ifndef SPECTRUM_H
#define SPECTRUM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"

#define RANDOM_TRACES 300

/* A trace of requests like those of `model`. The same `seed` gives the same one. */
struct trace random_trace(const struct trace *model, size_t count, uint64_t seed);

/* Adds the runs of random traces to `listing`. `small` is the shrunk trace of `failed`. */
void run_random_traces(struct listing *listing, const struct result *failed,
                       const struct trace *small);

/* The listing must be resolved. */
void analyze_spectrum(struct analysis *analysis, const struct listing *listing);

/* Such as "runs in 9 of 9 failing traces of ours, and in 0 of 80 passing ones". */
char *spectrum_words(const struct listing *listing, const struct source_line *place,
                     bool counts_calls);

#endif
