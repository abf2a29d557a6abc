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

/* A flag may set a field, keep its argument in one, or be left to `apply`. */
struct flag {
    const char *name; /* the long form, or NULL */
    int letter;       /* the short form, or one of the codes below */
    bool *sets;
    const char **keeps;
};

/* A flag with a code from WITH_VALUE on takes an argument. */
enum { PLAIN = 256, COURSE, WITH_VALUE, BREAK, HEAP_LIMIT, MIN_SCORE, PERTURB, TOTAL_SECS };

/* getopt gives this for the first flag of the table, if it was spelt out. */
#define FIRST_LONG 1000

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

static void apply(struct options *options, int letter)
{
    if (letter == 'c' || letter == 'f')
        texts_add(&options->files, optarg);
    else if (letter == 'v' && course_descends_from_cmu())
        options->verbosity = (int)whole_value("-v", 0, 2, "0, 1 or 2");
    else if (letter == 'v' || letter == 'V')
        options->verbosity = letter == 'V' || options->verbosity == 2 ? 2 : 1;
    else if (letter == 'd')
        options->check_every = whole_value("-d", 0, 2, "0, 1 or 2") == 2;
    else if (letter == 's')
        options->trace_secs = seconds_value("-s");
    else if (letter == TOTAL_SECS)
        options->total_secs = seconds_value("--total-secs");
    else if (letter == BREAK)
        options->break_line = (uint32_t)whole_value("--break", 1, UINT32_MAX, "a line number");
    else if (letter == HEAP_LIMIT)
        options->max_heap = size_value("--max-heap");
    else if (letter == MIN_SCORE)
        options->min_score = real_value("--min-score");
    else if (letter == PERTURB)
        options->perturb_seed = whole_value("--perturb", 0, UINT64_MAX, "a whole number");
    else if (letter == COURSE)
        course_print(stdout);
    else if (letter == 'h')
        printf("%s%s%s", help, course_descends_from_cmu() ? level_help : "",
               course_is_newer_cmu() ? cmu_help : "");
    else if (letter == '?') /* getopt has named the option */
        die(USAGE SEE_HELP);
    if (letter == COURSE || letter == 'h')
        exit(STATUS_OK);
}

static void read_flags(int argc, char **argv, const struct flag *flags, size_t count,
                       struct options *options)
{
    const char *letters = course_is_newer_cmu()        ? "f:t:c:s:VDlagAhv:d:pCT"
                          : course_descends_from_cmu() ? "f:t:c:s:VDlagAhv:d:p"
                                                       : "f:t:c:s:VDlagAhv";
    struct option *names = new_array(count + 1, sizeof *names), *name = names;
    for (size_t i = 0; i < count; i++)
        if (flags[i].name)
            *name++ = (struct option){flags[i].name, flags[i].letter >= WITH_VALUE, NULL,
                                      FIRST_LONG + (int)i};
    for (int found; (found = getopt_long(argc, argv, letters, names, NULL)) != -1;) {
        FOR_EACH (flag, flags, count) {
            const bool is_it = found == flag->letter || found == FIRST_LONG + (flag - flags);
            if (is_it && flag->sets)
                *flag->sets = true;
            if (is_it && flag->keeps)
                *flag->keeps = optarg;
        }
        apply(options, found < FIRST_LONG ? found : flags[found - FIRST_LONG].letter);
    }
}

struct options parse_options(int argc, char **argv)
{
    struct options options = {
        .program = argv[0],
        .max_heap = course.max_heap,
        .trace_secs = INFINITY,
        .total_secs = INFINITY,
        .verbosity = course_descends_from_cmu(),
    };
    const struct flag flags[] = {
        {.letter = 'a', .sets = &options.skip_team},
        {.letter = 'A', .sets = &options.autolab_line},
        {.letter = 'c', .sets = &options.check_only},
        {.letter = 'C', .sets = &options.checkpoint},
        {.letter = 'g', .sets = &options.grader_lines},
        {.letter = 'l', .sets = &options.show_libc},
        {.letter = 'p', .sets = &options.checkpoint},
        {.letter = 't', .keeps = &options.trace_dir},
        {.letter = 'T', .sets = &options.tabs},
        {"break", BREAK, .sets = &options.no_fork},
        {"calibrate", PLAIN, .sets = &options.calibrate},
        {"check", 'D', .sets = &options.check_every},
        {"course", .letter = COURSE},
        {"help", .letter = 'h'},
        {"json", PLAIN, .sets = &options.json},
        {"map", WITH_VALUE, .keeps = &options.map_path},
        {"max-heap", .letter = HEAP_LIMIT},
        {"min-score", .letter = MIN_SCORE},
        {"no-cause", PLAIN, .sets = &options.no_cause},
        {"no-fork", PLAIN, .sets = &options.no_fork},
        {"perturb", PERTURB, .sets = &options.perturb},
        {"profile", PLAIN, .sets = &options.profile},
        {"save-json", WITH_VALUE, .keeps = &options.json_path},
        {"shrink", WITH_VALUE, .keeps = &options.shrink_path},
        {"steps", PLAIN, .sets = &options.steps},
        {"strict", PLAIN, .sets = &options.strict},
        {"total-secs", .letter = TOTAL_SECS},
        {"waste", PLAIN, .sets = &options.waste},
    };
    read_flags(argc, argv, flags, COUNT_OF(flags), &options);
    while (optind < argc)
        texts_add(&options.files, argv[optind++]);
    if (options.shrink_path && options.no_fork)
        die("mdriver: --shrink must outlive the allocator's crashes: leave out --no-fork");
    return options;
}
