/* options_test.c - The command line. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "tests/unit/unit.h"

static struct options options;

/* Parses words with blanks between them. Returns the error, or NULL. */
static const char *parse(const char *command)
{
    char *words[16] = {format_text("mdriver")};
    int count = 1;
    for (char *word = strtok(format_text("%s", command), " "); word; word = strtok(NULL, " "))
        words[count++] = word;
    testing(command);
    opterr = 0;
    return parse_options(&options, count, words);
}

static void each_switch_sets_its_field(void)
{
    static const struct {
        const char *flag;
        const bool *field;
    } rows[] = {
        {"-a", &options.skip_team},          {"-A", &options.autolab_line},
        {"-c t", &options.check_only},       {"-D", &options.check_every},
        {"--check", &options.check_every},   {"-g", &options.grader_lines},
        {"-l", &options.show_libc},          {"--break 9", &options.no_fork},
        {"--calibrate", &options.calibrate}, {"--json", &options.json},
        {"--no-cause", &options.no_cause},   {"--no-fork", &options.no_fork},
        {"--perturb 0", &options.perturb},   {"--profile", &options.profile},
        {"--steps", &options.steps},         {"--strict", &options.strict},
        {"--waste", &options.waste},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        CHECK(!parse("") && !*rows[i].field);
        CHECK(!parse(rows[i].flag) && *rows[i].field);
    }
}

static void values_are_read(void)
{
    CHECK(!parse("-s 1.5 --total-secs 0 --min-score 80 --perturb 7 --break 12"));
    CHECK(options.trace_secs == 1.5 && options.total_secs == INFINITY && options.min_score == 80);
    CHECK(options.perturb_seed == 7 && options.break_line == 12);
    CHECK(!parse("-t dir --map m --save-json j --shrink s"));
    CHECK_TEXT(format_text("%s %s %s %s", options.trace_dir, options.map_path, options.json_path,
                           options.shrink_path),
               "dir m j s");
    CHECK(!parse("-f one -c two three"));
    CHECK_TEXT(texts_join(&options.files, " ", SIZE_MAX), "one two three");
}

static void a_heap_size_may_have_a_unit(void)
{
    static const struct {
        const char *command;
        size_t bytes;
    } rows[] = {{"", 20 << 20},
                {"--max-heap 65536", 65536},
                {"--max-heap=512k", 512 << 10},
                {"--max-heap 64M", 64 << 20},
                {"--max-heap 1G", 1 << 30}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        CHECK(!parse(rows[i].command));
        CHECK_NUMBER(options.max_heap, rows[i].bytes);
    }
}

static void a_usage_error_names_its_cause(void)
{
    static const char *const rows[][2] = {
        {"-x", ""},
        {"-f", ""},
        {"--none", ""},
        {"-p", ""},
        {"--max-heap=1X", "--max-heap takes a size such as 65536, 512K, 64M or 1G, not `1X`"},
        {"--max-heap=0", "not `0`"},
        {"--max-heap=1MB", "not `1MB`"},
        {"--max-heap=99999999999G", "takes a size"},
        {"--min-score=x", "--min-score takes a number, 0 or more"},
        {"-s-1", "-s takes a number"},
        {"-s inf", "not `inf`"},
        {"--perturb=-1", "takes a whole number"},
        {"--break 0", "takes a line number"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *error = parse(rows[i][0]);
        CHECK_CONTAINS(error, rows[i][1]);
        CHECK_CONTAINS(error, "Usage: mdriver");
    }
    CHECK_CONTAINS(parse("--shrink s --no-fork"), "leave out --no-fork");
}

static void verbosity_follows_the_course(void)
{
    static const struct {
        const struct course *course;
        const char *command;
        int verbosity;
    } rows[] = {
        {&course_classic, "", 0}, {&course_classic, "-vg", 1}, {&course_classic, "-V -v", 2},
        {&course_pku, "", 1},     {&course_pku, "-v 0", 0},    {&course_cmu, "-v 2", 2},
        {&course_psu, "-V", 2},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        course = *rows[i].course;
        CHECK(!parse(rows[i].command));
        CHECK_NUMBER(options.verbosity, rows[i].verbosity);
    }
}

static void some_courses_have_more_flags(void)
{
    course = course_pku;
    CHECK(!parse("-d 2 -p") && options.check_every && options.checkpoint);
    CHECK(!parse("-d 1") && !options.check_every);
    CHECK_CONTAINS(parse("-v 3"), "0, 1 or 2");
    CHECK(parse("-T"));
    course = course_cmu;
    CHECK(!parse("-C -T") && options.checkpoint && options.tabs);
}

static void help_ends_the_reading(void)
{
    CHECK(!parse("-h -x") && options.action == ACTION_HELP);
    CHECK(!parse("--course") && options.action == ACTION_SHOW_COURSE);
    CHECK(!parse("--version") && options.action == ACTION_SHOW_VERSION);
}

const struct unit_test unit_tests[] = {
    TEST(each_switch_sets_its_field),   TEST(values_are_read),
    TEST(a_heap_size_may_have_a_unit),  TEST(a_usage_error_names_its_cause),
    TEST(verbosity_follows_the_course), TEST(some_courses_have_more_flags),
    TEST(help_ends_the_reading),        {0},
};
