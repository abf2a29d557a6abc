/*
 * check_formula.c - Checks that a course's own driver scores by the formula of its config.h.
 *
 * It writes traces into known/, and has ./their-driver score known_allocator.c on them, at several
 * utilizations and speeds. Then it looks for the settings that give the same scores, and prints
 * them as lines of config.h. If there are none, it prints one line about a difference. It fails if
 * the driver prints no score.
 */
#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "driver/base/util.h"
#include "known_allocator.h"

/* Drivers round their scores, and some round them up. */
#define TOLERANCE 1.0

static const char *const names[] = {DEFAULT_TRACEFILES};

/* Utilization and speed are shares of the range in which they earn points. */
static const struct trial {
    double util, speed;
    bool has_failure;
} trials[] = {{1.1, 3, false},    {0.9, 0.2, false}, {0.3, 0.8, false},
              {0.55, 0.5, false}, {0.15, 2, false},  {0.8, 0.9, true}};

/* What config.h does not say. */
struct variant {
    double points;
    bool is_harmonic, has_partial_credit;
};

struct known_trace {
    int size, requests;
};

/* The traces differ, so that the way of taking a mean shows. A name may be listed twice. */
static struct known_trace trace_for(const struct trial *trial, size_t index)
{
    size_t first = 0;
    while (strcmp(names[first], names[index]) != 0)
        first++;
    const double util = fmin(MIN_UTIL + trial->util * (MAX_UTIL - MIN_UTIL), 0.98);
    const bool fails = trial->has_failure && first == COUNT_OF(names) - 1;
    return (struct known_trace){
        .size = fails ? FAILING_SIZE : (int)(KNOWN_HEAP_BYTES * util * (first % 2 ? 0.9 : 1)),
        .requests = first % 3 ? 10 : 4};
}

static double secs_for(const struct trial *trial)
{
    const double typical_requests = 7;
    return typical_requests / (MIN_THRUPUT + trial->speed * (AVG_LIBC_THRUPUT - MIN_THRUPUT));
}

/* ---- Their score ---- */

static void write_trace(const char *name, struct known_trace trace)
{
    char path[512];
    snprintf(path, sizeof path, "known/%s", name);
    FILE *out = strstr(name, "..") ? NULL : fopen(path, "w");
    if (!out)
        exit(EXIT_FAILURE);
    fprintf(out, "1\n%d\n%d\n1\n", trace.requests / 2, trace.requests);
    for (int id = 0; id < trace.requests / 2; id++)
        fprintf(out, "a %d %d\nf %d\n", id, trace.size, id);
    fclose(out);
}

/* The last "SCORE/TOTAL" in a line, or else `otherwise`. */
static double score_in(const char *line, double otherwise)
{
    for (const char *at = line; *at;) {
        char *end = NULL;
        const double number = isdigit((unsigned char)*at) ? strtod(at, &end) : 0;
        at = end ? end : at + 1;
        const char *slash = at + strspn(at, " ");
        if (end && *slash == '/' && isdigit((unsigned char)slash[1 + strspn(slash + 1, " ")]))
            otherwise = number;
    }
    return otherwise;
}

/* NAN if it prints none. */
static double their_score(const struct trial *trial)
{
    char line[1024];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        write_trace(names[i], trace_for(trial, i));
    snprintf(line, sizeof line, "FIXED_SECS=%g ./their-driver -t known/ </dev/null",
             secs_for(trial));
    FILE *report = popen(line, "r"); /* NOLINT(cert-env33-c): no user's text is in the command */
    double score = NAN;
    while (report && fgets(line, sizeof line, report))
        score = score_in(line, score);
    if (report)
        pclose(report);
    return isnan(score) && trial->has_failure ? 0 : score;
}

/* ---- Ours, as in driver/score/score.c ---- */

static double share(double value, double low, double high)
{
    return fmin(fmax((value - low) / (high - low), 0), 1);
}

static double our_score(const struct trial *trial, struct variant variant)
{
    const size_t trace_count = COUNT_OF(names);
    const double count = (double)trace_count, secs = secs_for(trial);
    double util = 0, valid = 0, requests = 0, inverses = 0;
    for (size_t i = 0; i < trace_count; i++) {
        const struct known_trace trace = trace_for(trial, i);
        if (trace.size == FAILING_SIZE)
            continue;
        valid++;
        util += (double)trace.size / KNOWN_HEAP_BYTES / count;
        requests += trace.requests;
        inverses += secs / trace.requests;
    }
    const double throughput = variant.is_harmonic ? valid / inverses : requests / (valid * secs);
    if (valid == 0 || (valid < count && !variant.has_partial_credit) || util < FLOOR_UTIL ||
        throughput < FLOOR_THRUPUT)
        return 0;
    return variant.points * valid / count *
           (UTIL_WEIGHT * share(util, MIN_UTIL, MAX_UTIL) +
            (1 - UTIL_WEIGHT) * share(throughput, MIN_THRUPUT, AVG_LIBC_THRUPUT));
}

/* ---- Comparing ---- */

/* The first trial in which this variant gives another score, or else the number of trials. */
static size_t first_difference(const double *theirs, struct variant variant)
{
    size_t i = 0;
    while (i < COUNT_OF(trials) && fabs(theirs[i] - our_score(&trials[i], variant)) <= TOLERANCE)
        i++;
    return i;
}

int main(void)
{
    double theirs[COUNT_OF(trials)];
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        theirs[i] = their_score(&trials[i]);
        if (isnan(theirs[i]))
            return EXIT_FAILURE;
    }

    /* The first trial earns nearly all the points. A course's total is a round number. */
    const struct variant usual = {.points = 100, .is_harmonic = HARMONIC_THRUPUT};
    const double points = 5 * round(theirs[0] / our_score(&trials[0], usual) * usual.points / 5);
    for (int i = 0; i < 4 && points > 0; i++) {
        const struct variant variant = {.points = points,
                                        .is_harmonic = usual.is_harmonic != (i & 1),
                                        .has_partial_credit = i & 2};
        if (first_difference(theirs, variant) < COUNT_OF(trials))
            continue;
        printf("#undef HARMONIC_THRUPUT\n#define HARMONIC_THRUPUT %d\n", variant.is_harmonic);
        printf("#define TOTAL_POINTS %g\n#define PARTIAL_CREDIT %d\n", points,
               variant.has_partial_credit);
        return EXIT_SUCCESS;
    }
    const size_t shown = first_difference(theirs, usual) % COUNT_OF(trials);
    printf("it has a formula of its own. In a trial%s it gave %.0f, where this one gives %.0f\n",
           trials[shown].has_failure ? " with a failed trace" : "", theirs[shown],
           our_score(&trials[shown], usual));
    return EXIT_SUCCESS;
}
