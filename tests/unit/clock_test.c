/* clock_test.c - Which of its two clocks the counter believes. Both are faked here. */
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include "clock.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)

static int64_t passed, worked;
static int64_t step; /* of the processor's clock, each time that it is read */

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    const int64_t now = clock_id == CLOCK_THREAD_CPUTIME_ID ? worked += step : passed;
    *tp = (struct timespec){.tv_sec = (time_t)(now / SECOND), .tv_nsec = (long)(now % SECOND)};
    return 0;
}

static void the_counter_leaves_out_only_the_time_of_other_programs(void)
{
    static const struct {
        const char *name;
        int64_t passed, worked, step, counted;
    } rows[] = {
        {"an idle machine", 5 * MILLISECOND, 6 * MILLISECOND, 1, 5 * MILLISECOND},
        {"a busy machine", 50 * MILLISECOND, 10 * MILLISECOND, 1, 10 * MILLISECOND},
        {"processor time stands still", 100 * MICROSECOND, 1, 1, 100 * MICROSECOND},
        {"it misses a part", 100 * MICROSECOND, 40 * MICROSECOND, 1, 100 * MICROSECOND},
        {"it goes in coarse steps", 15 * MILLISECOND, 10 * MILLISECOND, 0, 15 * MILLISECOND},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].name);
        step = rows[i].step;
        start_counter();
        passed += rows[i].passed;
        worked += rows[i].worked - step;
        CHECK_NUMBER(get_counter(), rows[i].counted);
    }
}

const struct unit_test unit_tests[] = {
    TEST(the_counter_leaves_out_only_the_time_of_other_programs),
    {0},
};
