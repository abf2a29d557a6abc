/* options.c - The command line. */
#include <getopt.h>

#include "driver/input/input.h"

#define USAGE "Usage: mdriver [OPTION]... [TRACE]...\n"
#define SEE_HELP "Try `mdriver -h` for the options."

static const char help[] = USAGE
    "Replays traces through the allocator, and scores its use of space and time.\n"
    "\nTraces\n"
    "  -f FILE           use this trace; same as naming it without -f\n"
    "  -t DIR            the trace folder\n"
    "  --perturb SEED    scale all request sizes by a seeded factor, 5 to 20% from 1\n"
    "\nOutput\n"
    "  --course          print the rules of the course that this driver was built for\n"
    "  -v                print a row for each trace\n"
    "  -V                also print progress\n"
    "  -l                time libc's malloc too\n"
    "  -a                leave out the team\n"
    "  -g                end with the lines that the course's grader reads\n"
    "  -A                end with Autolab's JSON line\n"
    "  --json            print one JSON object and nothing else\n"
    "  --save-json OUT   write that object to a file, beside the usual output\n"
    "  --calibrate       cap throughput at this machine's libc, not the course's constant\n"
    "  --min-score N     exit 1 below this score\n"
    "\nLimits\n"
    "  -s SECS           time limit for each trace\n"
    "  --total-secs N    time limit for all traces together\n"
    "  --max-heap SIZE   heap limit, such as 64M\n"
    "\nFinding a bug\n"
    "  -c FILE           check this trace for correctness only\n"
    "  --strict          give no second try under the course's conditions\n"
    "  --no-cause        do not look for the line of the bug\n"
    "  -D, --check       between requests, call mm_checkheap or mm_check, and verify every "
    "payload\n"
    "  --steps           print the blocks, tags and links after each request of a short trace\n"
    "  --shrink OUT.rep  write the smallest trace found that fails in the same way\n"
    "  --no-fork         stay in one process, for gdb and valgrind\n"
    "  --break LINE      stop in gdb before this line of the trace; implies --no-fork\n"
    "\nFinding the space and the time\n"
    "  --waste           print where the points went; for one trace, also where the bytes were\n"
    "  --map OUT.html    draw the heap over time\n"
    "  --profile         count heap reads and writes, and name the lines that make most of them\n";

static const char level_help[] = "\nIn this course\n"
                                 "  -v N              takes a level: 0, 1 (the default) or 2\n"
                                 "  -d N              0 or 1: the usual checks; 2: same as -D\n"
                                 "  -p                print the checkpoint score\n";

static const char cmu_help[] = "  -C                the same\n"
                               "  -T                put tabs between the table's columns\n";

enum {
    OPT_BREAK = 256,
    OPT_CALIBRATE,
    OPT_COURSE,
    OPT_JSON,
    OPT_MAP,
    OPT_MAX_HEAP,
    OPT_MIN_SCORE,
    OPT_NO_CAUSE,
    OPT_NO_FORK,
    OPT_PERTURB,
    OPT_PROFILE,
    OPT_SAVE_JSON,
    OPT_SHRINK,
    OPT_STEPS,
    OPT_STRICT,
    OPT_TOTAL_SECS,
    OPT_WASTE,
};

static const struct option long_options[] = {
    {"break", required_argument, NULL, OPT_BREAK},
    {"calibrate", no_argument, NULL, OPT_CALIBRATE},
    {"check", no_argument, NULL, 'D'},
    {"course", no_argument, NULL, OPT_COURSE},
    {"help", no_argument, NULL, 'h'},
    {"json", no_argument, NULL, OPT_JSON},
    {"map", required_argument, NULL, OPT_MAP},
    {"max-heap", required_argument, NULL, OPT_MAX_HEAP},
    {"min-score", required_argument, NULL, OPT_MIN_SCORE},
    {"no-cause", no_argument, NULL, OPT_NO_CAUSE},
    {"no-fork", no_argument, NULL, OPT_NO_FORK},
    {"perturb", required_argument, NULL, OPT_PERTURB},
    {"profile", no_argument, NULL, OPT_PROFILE},
    {"save-json", required_argument, NULL, OPT_SAVE_JSON},
    {"shrink", required_argument, NULL, OPT_SHRINK},
    {"steps", no_argument, NULL, OPT_STEPS},
    {"strict", no_argument, NULL, OPT_STRICT},
    {"total-secs", required_argument, NULL, OPT_TOTAL_SECS},
    {"waste", no_argument, NULL, OPT_WASTE},
    {NULL, 0, NULL, 0},
};

/* Their drivers have -T too, and CMU's has -C. */
static bool is_cmu_family(void)
{
    return course.style == STYLE_CMU || course.style == STYLE_PSU;
}

/* These courses' drivers have -v N, -d N and -p. */
static bool takes_levels(void)
{
    return course.style == STYLE_PKU || is_cmu_family();
}

static _Noreturn void bad_value(const char *flag, const char *expected)
{
    die("mdriver: %s takes %s, not `%s`\n" USAGE SEE_HELP, flag, expected, optarg);
}

static uint64_t whole_value(const char *flag, uint64_t min, uint64_t max, const char *expected)
{
    char *end;
    errno = 0;
    const uint64_t value = strtoull(optarg, &end, 10);
    if (!isdigit((unsigned char)*optarg) || *end || errno || value < min || value > max)
        bad_value(flag, expected);
    return value;
}

static double real_value(const char *flag)
{
    char *end;
    const double value = strtod(optarg, &end);
    if (end == optarg || *end || !isfinite(value) || value < 0)
        bad_value(flag, "a number, 0 or more");
    return value;
}

/* As in the courses' drivers, 0 means no limit. */
static double seconds_value(const char *flag)
{
    const double value = real_value(flag);
    return value > 0 ? value : INFINITY;
}

static size_t size_value(const char *flag)
{
    static const char units[] = "KMG";
    char *end;
    errno = 0;
    const uint64_t value = strtoull(optarg, &end, 10);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    const int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    if (!isdigit((unsigned char)*optarg) || end[unit != NULL] || errno || !value ||
        value > (SIZE_MAX / 2) >> shift)
        bad_value(flag, "a size such as 65536, 512K, 64M or 1G");
    return (size_t)value << shift;
}

static void apply(struct options *options, int option)
{
    switch (option) {
    case 'c':
        options->check_only = true;
        /* fall through */
    case 'f':
        options->files[options->file_count++] = optarg;
        break;
    case 't':
        options->trace_dir = optarg;
        break;
    case 'v':
        if (takes_levels())
            options->verbosity = (int)whole_value("-v", 0, 2, "0, 1 or 2");
        else if (!options->verbosity)
            options->verbosity = 1;
        break;
    case 'V':
        options->verbosity = 2;
        break;
    case 'd':
        options->check_every = whole_value("-d", 0, 2, "0, 1 or 2") == 2;
        break;
    case 'D':
        options->check_every = true;
        break;
    case 'l':
        options->show_libc = true;
        break;
    case 'a':
        options->skip_team = true;
        break;
    case 'g':
        options->grader_lines = true;
        break;
    case 'A':
        options->autolab_line = true;
        break;
    case 'T':
        options->tabs = true;
        break;
    case 'C':
    case 'p':
        options->checkpoint = true;
        break;
    case 's':
        options->trace_secs = seconds_value("-s");
        break;
    case OPT_TOTAL_SECS:
        options->total_secs = seconds_value("--total-secs");
        break;
    case OPT_BREAK:
        options->break_line = (uint32_t)whole_value("--break", 1, UINT32_MAX, "a line number");
        /* fall through */
    case OPT_NO_FORK:
        options->no_fork = true;
        break;
    case OPT_STRICT:
        options->strict = true;
        break;
    case OPT_NO_CAUSE:
        options->no_cause = true;
        break;
    case OPT_CALIBRATE:
        options->calibrate = true;
        break;
    case OPT_JSON:
        options->json = true;
        break;
    case OPT_SAVE_JSON:
        options->json_path = optarg;
        break;
    case OPT_MAP:
        options->map_path = optarg;
        break;
    case OPT_SHRINK:
        options->shrink_path = optarg;
        break;
    case OPT_STEPS:
        options->steps = true;
        break;
    case OPT_PROFILE:
        options->profile = true;
        break;
    case OPT_WASTE:
        options->waste = true;
        break;
    case OPT_MAX_HEAP:
        options->max_heap = size_value("--max-heap");
        break;
    case OPT_MIN_SCORE:
        options->min_score = real_value("--min-score");
        break;
    case OPT_PERTURB:
        options->perturb = true;
        options->perturb_seed = whole_value("--perturb", 0, UINT64_MAX, "a whole number");
        break;
    case OPT_COURSE:
        course_print(stdout);
        exit(STATUS_OK);
    case 'h':
        printf("%s%s%s", help, takes_levels() ? level_help : "", is_cmu_family() ? cmu_help : "");
        exit(STATUS_OK);
    default: /* getopt has named the option */
        die(USAGE SEE_HELP);
    }
}

struct options parse_options(int argc, char **argv)
{
    struct options options = {
        .program = argv[0],
        .files = xcalloc((size_t)argc, sizeof *options.files),
        .max_heap = course.max_heap,
        .trace_secs = INFINITY,
        .total_secs = INFINITY,
        .verbosity = takes_levels(),
    };
    const char *letters = is_cmu_family()  ? "f:t:c:s:VDlagAhv:d:pCT"
                          : takes_levels() ? "f:t:c:s:VDlagAhv:d:p"
                                           : "f:t:c:s:VDlagAhv";
    for (int option; (option = getopt_long(argc, argv, letters, long_options, NULL)) != -1;)
        apply(&options, option);
    while (optind < argc)
        options.files[options.file_count++] = argv[optind++];

    if (options.shrink_path && options.no_fork)
        die("mdriver: --shrink must outlive the allocator's crashes: leave out --no-fork");
    return options;
}
