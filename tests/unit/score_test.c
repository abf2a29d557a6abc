/* score_test.c - Each course's formula, on results whose score was worked out by hand. */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"
#include "driver/score/score.h"
#include "tests/unit/unit.h"

#define MOST_TRACES 4

/* One trace's result. With 0 Kops there is no such trace. */
struct figures {
    double util, kops;
    enum weight weight;
    bool has_failed, is_giant;
    size_t requests; /* 1,000 if 0 */
};

struct row {
    const char *name;
    const struct course *course;
    struct figures traces[MOST_TRACES];
    double index, graded;
    struct options options;
    size_t global_bytes;
};

#define BOTH(util_, kops_)                                      \
    {                                                           \
        .util = (util_), .kops = (kops_), .weight = WEIGHT_BOTH \
    }
#define FAILED                                               \
    {                                                        \
        .kops = 1, .weight = WEIGHT_BOTH, .has_failed = true \
    }

static struct result result_with(const struct figures *figures, struct trace *trace)
{
    *trace = (struct trace){.weight = figures->weight,
                            .count = figures->requests ? figures->requests : 1000,
                            .is_giant = figures->is_giant};
    const double secs = (double)trace->count / figures->kops / 1000;
    return (struct result){.trace = trace,
                           .valid = !figures->has_failed,
                           .util = figures->has_failed ? NAN : figures->util,
                           .secs = figures->has_failed ? NAN : secs};
}

static struct score score_of_row(const struct row *row)
{
    struct trace traces[MOST_TRACES];
    struct result results[MOST_TRACES];
    size_t count = 0;
    for (; count < MOST_TRACES && row->traces[count].kops > 0; count++)
        results[count] = result_with(&row->traces[count], &traces[count]);
    testing(row->name);
    course = *row->course;
    return score_results(results, NULL, count, &row->options, row->global_bytes).score;
}

static void check_rows(const struct row *rows, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct score score = score_of_row(&rows[i]);
        CHECK_NUMBER(score.index, rows[i].index);
        CHECK_NUMBER(score.graded, rows[i].graded);
    }
}

static void classic(void)
{
    static const struct row rows[] = {
        {"over the cap", &course_classic, {BOTH(.9, 700), BOTH(.6, 9000)}, 85, .graded = 85},
        {"half the cap", &course_classic, {BOTH(.5, 300)}, 50, .graded = 50},
        {"all requests over all seconds",
         &course_classic,
         {{1, 100, .requests = 1000}, {1, 900, .requests = 3000}},
         80,
         .graded = 80},
        {"weights are ignored",
         &course_classic,
         {{.5, 600, .weight = WEIGHT_NONE}},
         70,
         .graded = 70},
        {"one failure", &course_classic, {BOTH(1, 600), FAILED}, 0, .graded = 0},
    };
    check_rows(rows, COUNT_OF(rows));
}

static void tsinghua(void)
{
    static const struct row rows[] = {
        {"half the cap", &course_tsinghua, {BOTH(.8, 5000)}, 68, .graded = 68},
        {"a failure counts as 0%, and scales",
         &course_tsinghua,
         {BOTH(.8, 10000), FAILED},
         32,
         .graded = 32},
    };
    check_rows(rows, COUNT_OF(rows));
}

static void pku(void)
{
    static const struct row rows[] = {
        {"the middle of both", &course_pku, {BOTH(.8, 9000)}, 50, .graded = 50},
        {"over both", &course_pku, {BOTH(.95, 20000)}, 100, .graded = 100},
        {"under both", &course_pku, {BOTH(.6, 3000)}, 0, .graded = 0},
        {"under the pass mark", &course_pku, {BOTH(.75, 9000)}, 35, .graded = 0},
        {"weights",
         &course_pku,
         {{.1, 1, .weight = WEIGHT_NONE},
          BOTH(.9, 14000),
          {.8, 1, .weight = WEIGHT_SPACE},
          {.1, 14000, .weight = WEIGHT_TIME}},
         85,
         .graded = 85},
    };
    check_rows(rows, COUNT_OF(rows));
}

static void ustc(void)
{
    static const struct row rows[] = {
        {"both pass", &course_ustc, {BOTH(.1, 1), BOTH(.1, 1)}, 100, .graded = 100},
        {"one passes", &course_ustc, {FAILED, BOTH(.1, 1)}, 50, .graded = 50},
    };
    check_rows(rows, COUNT_OF(rows));
}

#define CMU_KOPS 9261.0
#define PSU_KOPS 16199.0

static void cmu(void)
{
    static const struct row rows[] = {
        {"the middle of both", &course_cmu, {BOTH(.645, .7 * CMU_KOPS)}, 50, .graded = 50},
        {"the harmonic mean",
         &course_cmu,
         {{.74, .4 * CMU_KOPS, WEIGHT_BOTH, .requests = 10}, BOTH(.74, 1.2 * CMU_KOPS)},
         70,
         .graded = 70},
        {"the checkpoint",
         &course_cmu,
         {BOTH(.565, .45 * 13193)},
         50,
         50,
         .options.checkpoint = true},
        {"128 bytes of globals", &course_cmu, {BOTH(.8, CMU_KOPS)}, 100, 100, .global_bytes = 128},
        {"129 bytes", &course_cmu, {BOTH(.8, CMU_KOPS)}, 100, 99, .global_bytes = 129},
        {"9,000 bytes", &course_cmu, {BOTH(.8, CMU_KOPS)}, 100, 80, .global_bytes = 9000},
        {"a giant trace fails",
         &course_cmu,
         {BOTH(.8, CMU_KOPS), {.kops = 1, .has_failed = true, .is_giant = true}},
         100,
         .graded = 70},
        {"another fails", &course_cmu, {BOTH(.8, CMU_KOPS), FAILED}, 0, .graded = 0},
    };
    check_rows(rows, COUNT_OF(rows));
}

static void psu(void)
{
    static const struct row rows[] = {
        {"the middle of both", &course_psu, {BOTH(.62, .6 * PSU_KOPS)}, 50, .graded = 50},
        {"rounded up", &course_psu, {BOTH(.621, .6 * PSU_KOPS)}, 50.25, .graded = 51},
        {"under the floor for space", &course_psu, {BOTH(.39, PSU_KOPS)}, 0, .graded = 0},
        {"under the floor for speed", &course_psu, {BOTH(.9, .009 * PSU_KOPS)}, 0, .graded = 0},
    };
    check_rows(rows, COUNT_OF(rows));
    const struct row second = {"checkpoint 2", &course_psu,
                               .traces = {BOTH(.495, .025 * PSU_KOPS)}};
    CHECK_NUMBER(score_of_row(&second).checkpoint, 50);
}

static void a_run_for_correctness_has_no_score(void)
{
    const struct row row = {"-c", &course_classic,           {BOTH(.9, 700)}, NAN,
                            NAN,  .options.check_only = true};
    check_rows(&row, 1);
}

static void calibrating_caps_throughput_at_libcs(void)
{
    struct trace traces[2];
    const struct result mm = result_with(&(struct figures)BOTH(.5, 2000), &traces[0]),
                        libc = result_with(&(struct figures)BOTH(NAN, 8000), &traces[1]);
    const struct verdict verdict =
        score_results(&mm, &libc, 1, &(struct options){.calibrate = true}, 0);
    CHECK_NUMBER(verdict.score.cap / 1000, 8000);
    CHECK_NUMBER(verdict.score.index, 30 + 10);
    CHECK_NUMBER(verdict.speed_over_libc, .25);
}

const struct unit_test unit_tests[] = {
    TEST(classic),
    TEST(tsinghua),
    TEST(pku),
    TEST(ustc),
    TEST(cmu),
    TEST(psu),
    TEST(a_run_for_correctness_has_no_score),
    TEST(calibrating_caps_throughput_at_libcs),
    {0},
};
