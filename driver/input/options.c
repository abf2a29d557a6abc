/* options.c - Reads the command line with getopt_long. driver/report/help.c has the text of -h. */
#include "driver/input/options.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/text.h"
#include "driver/input/course.h"

#define SEE_HELP USAGE_LINE "Try `mdriver -h` for the options."

/* For --stress, in a course whose own heap is too large to fill. */
#define STRESS_HEAP ((size_t)100 << 20)

/* The options that have no letter. */
enum {
    OPTION_BASELINE = 256,
    OPTION_BREAK,
    OPTION_CALIBRATE,
    OPTION_CONFINE,
    OPTION_COURSE,
    OPTION_JSON,
    OPTION_MAP,
    OPTION_MAX_HEAP,
    OPTION_MIN_SCORE,
    OPTION_NO_CAUSE,
    OPTION_NO_FORK,
    OPTION_PERTURB,
    OPTION_PROFILE,
    OPTION_SAVE_JSON,
    OPTION_SHRINK,
    OPTION_STEPS,
    OPTION_STRESS,
    OPTION_STRICT,
    OPTION_TIME_ONLY,
    OPTION_TOTAL_SECS,
    OPTION_CLOCK_SECS,
    OPTION_VERSION,
    OPTION_WASTE,
};

static const struct option long_options[] = {
    {"baseline", required_argument, NULL, OPTION_BASELINE},
    {"break", required_argument, NULL, OPTION_BREAK},
    {"calibrate", no_argument, NULL, OPTION_CALIBRATE},
    {"check", no_argument, NULL, 'D'},
    {"confine", no_argument, NULL, OPTION_CONFINE},
    {"course", no_argument, NULL, OPTION_COURSE},
    {"help", no_argument, NULL, 'h'},
    {"json", no_argument, NULL, OPTION_JSON},
    {"map", required_argument, NULL, OPTION_MAP},
    {"max-heap", required_argument, NULL, OPTION_MAX_HEAP},
    {"min-score", required_argument, NULL, OPTION_MIN_SCORE},
    {"no-cause", no_argument, NULL, OPTION_NO_CAUSE},
    {"no-fork", no_argument, NULL, OPTION_NO_FORK},
    {"perturb", required_argument, NULL, OPTION_PERTURB},
    {"profile", no_argument, NULL, OPTION_PROFILE},
    {"save-json", required_argument, NULL, OPTION_SAVE_JSON},
    {"shrink", required_argument, NULL, OPTION_SHRINK},
    {"steps", no_argument, NULL, OPTION_STEPS},
    {"stress", no_argument, NULL, OPTION_STRESS},
    {"strict", no_argument, NULL, OPTION_STRICT},
    {"clock-secs", required_argument, NULL, OPTION_CLOCK_SECS},
    {"time-only", no_argument, NULL, OPTION_TIME_ONLY},
    {"total-secs", required_argument, NULL, OPTION_TOTAL_SECS},
    {"version", no_argument, NULL, OPTION_VERSION},
    {"waste", no_argument, NULL, OPTION_WASTE},
    {NULL, 0, NULL, 0},
};

static const char *short_options(void)
{
    if (course_is_newer_cmu())
        return "f:t:c:s:VDlagAhv:d:pCT";
    return course_descends_from_cmu() ? "f:t:c:s:VDlagAhv:d:p" : "f:t:c:s:VDlagAhv";
}

/* ---- Values. Each function reads `optarg`, and sets `*error` if that is wrong. ---- */

static void refuse_value(const char *flag, const char *expected, const char **error)
{
    *error = format_text("mdriver: %s takes %s, not `%s`\n" SEE_HELP, flag, expected, optarg);
}

static uint64_t whole_value(const char *flag, uint64_t min, uint64_t max, const char *expected,
                            const char **error)
{
    char *end;
    errno = 0;
    const uint64_t value = strtoull(optarg, &end, 10);
    if (!isdigit((unsigned char)*optarg) || *end || errno || value < min || value > max)
        refuse_value(flag, expected, error);
    return value;
}

static int level_value(const char *flag, const char **error)
{
    return (int)whole_value(flag, 0, 2, "0, 1 or 2", error);
}

static double real_value(const char *flag, const char **error)
{
    char *end;
    const double value = strtod(optarg, &end);
    if (end == optarg || *end || !isfinite(value) || value < 0)
        refuse_value(flag, "a number, 0 or more", error);
    return value;
}

/* As in the courses' drivers, 0 means no limit. */
static double seconds_value(const char *flag, const char **error)
{
    const double value = real_value(flag, error);
    return value > 0 ? value : INFINITY;
}

static size_t size_value(const char *flag, const char **error)
{
    static const char units[] = "KMG";
    char *end;
    errno = 0;
    const uint64_t value = strtoull(optarg, &end, 10);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    const int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    const char *rest = unit ? end + 1 : end;
    if (!isdigit((unsigned char)*optarg) || *rest || errno || !value ||
        value > (SIZE_MAX / 2) >> shift)
        refuse_value(flag, "a size such as 65536, 512K, 64M or 1G", error);
    return (size_t)value << shift;
}

/* ---- Options ---- */

static void apply(struct options *options, int option, const char **error)
{
    switch (option) {
    /* clang-format off */
    case 'a': options->skip_team = true; break;
    case 'A': options->autolab_line = true; break;
    case 'C': case 'p': options->checkpoint = true; break;
    case 'd': options->check_every = level_value("-d", error) == 2; break;
    case 'D': options->check_every = true; break;
    case 'f': texts_add(&options->files, optarg); break;
    case 'g': options->grader_lines = true; break;
    case 'h': options->action = ACTION_HELP; break;
    case 'l': options->show_libc = true; break;
    case 's': options->trace_secs = seconds_value("-s", error); break;
    case 't': options->trace_dir = optarg; break;
    case 'T': options->tabs = true; break;
    case 'V': options->verbosity = 2; break;
    case OPTION_BASELINE: options->baseline_path = optarg; break;
    case OPTION_CALIBRATE: options->calibrate = true; break;
    case OPTION_CONFINE: options->confine = true; break;
    case OPTION_COURSE: options->action = ACTION_SHOW_COURSE; break;
    case OPTION_JSON: options->json = true; break;
    case OPTION_MAP: options->map_path = optarg; break;
    case OPTION_MAX_HEAP: options->max_heap = size_value("--max-heap", error); break;
    case OPTION_MIN_SCORE: options->min_score = real_value("--min-score", error); break;
    case OPTION_NO_CAUSE: options->no_cause = true; break;
    case OPTION_NO_FORK: options->no_fork = true; break;
    case OPTION_PROFILE: options->profile = true; break;
    case OPTION_SAVE_JSON: options->json_path = optarg; break;
    case OPTION_SHRINK: options->shrink_path = optarg; break;
    case OPTION_STEPS: options->steps = true; break;
    case OPTION_STRESS: options->stress = options->check_only = true; break;
    case OPTION_STRICT: options->strict = true; break;
    case OPTION_CLOCK_SECS: options->clock_secs = seconds_value("--clock-secs", error); break;
    case OPTION_TIME_ONLY: options->time_only = true; break;
    case OPTION_TOTAL_SECS: options->total_secs = seconds_value("--total-secs", error); break;
    case OPTION_VERSION: options->action = ACTION_SHOW_VERSION; break;
    case OPTION_WASTE: options->waste = true; break;
    /* clang-format on */
    case 'c':
        options->check_only = true;
        texts_add(&options->files, optarg);
        break;
    case 'v':
        if (course_descends_from_cmu())
            options->verbosity = level_value("-v", error);
        else if (options->verbosity == 0)
            options->verbosity = 1;
        break;
    case OPTION_BREAK:
        options->no_fork = true;
        options->break_line =
            (uint32_t)whole_value("--break", 1, UINT32_MAX, "a line number", error);
        break;
    case OPTION_PERTURB:
        options->perturb = true;
        options->perturb_seed = whole_value("--perturb", 0, UINT64_MAX, "a whole number", error);
        break;
    default: /* getopt has named the option. */
        *error = SEE_HELP;
    }
}

/* getopt keeps its place in global variables. */
static void restart_getopt(void)
{
#ifdef __APPLE__
    optreset = optind = 1;
#else
    optind = 0;
#endif
}

const char *parse_options(struct options *options, int argc, char **argv)
{
    *options = (struct options){
        .program = argv[0],
        .max_heap = course.max_heap,
        .trace_secs = INFINITY,
        .total_secs = INFINITY,
        .clock_secs = INFINITY,
        .verbosity = course_descends_from_cmu() ? 1 : 0,
    };
    restart_getopt();
    for (int option;
         (option = getopt_long(argc, argv, short_options(), long_options, NULL)) != -1;) {
        const char *error = NULL;
        apply(options, option, &error);
        if (error || options->action != ACTION_RUN)
            return error;
    }
    while (optind < argc)
        texts_add(&options->files, argv[optind++]);
    options->total_secs = fmin(options->total_secs, options->clock_secs);
    if (options->stress && options->max_heap == course.giant_heap)
        options->max_heap = STRESS_HEAP;
    if (options->stress && options->trace_dir && !options->files.count)
        return "mdriver: --stress makes its own traces: leave out -t";
    options->time_only &= !options->check_only;
    if (options->confine && options->no_fork)
        return "mdriver: --confine needs a process of its own for the allocator: leave out "
               "--no-fork";
    if (options->shrink_path && options->no_fork)
        return "mdriver: --shrink must outlive the allocator's crashes: leave out --no-fork";
    return NULL;
}
