/* ranks_test.c - The ranks of `make compare`, from fixed samples. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/random.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/ranks.h"
#include "tools/grade/lib/rounds.h"

#define CAP_KOPS 600
#define MOST_ENTRIES 5

struct runner {
    double util;
    const char *kops; /* of each round, with blanks between */
};

/* By the classic formula. */
static void add_round(struct standing *standing, size_t round, double kops)
{
    standing->kops.all[round] = kops;
    standing->scores.all[round] = 60 * standing->util + 40 * fmin(kops / CAP_KOPS, 1);
    standing->score_spread = kops < CAP_KOPS ? 0.15 * 40 * kops / CAP_KOPS : 0;
}

static struct entry entry_of(size_t number, struct runner runner)
{
    struct entry entry = {.number = number, .standing = standing_new()};
    entry.standing.util = runner.util;
    entry.standing.valid_count = runner.util > 0;
    char *rest = format_text("%s", runner.kops);
    for (size_t round = 0; *rest; round++)
        add_round(&entry.standing, round, strtod(rest, &rest));
    return entry;
}

static void fixed_samples_get_their_ranks(void)
{
    static const struct {
        const char *name;
        struct runner runners[MOST_ENTRIES];
        const char *ranks; /* of the runners, in their order */
        bool needs_more;
    } rows[] = {
        {"noise alone", {{.8, "900 910 905 890 900"}, {.8, "905 900 915 900 890"}}, "11", false},
        {"a fifth slower", {{.8, "750 760 740 750 755"}, {.8, "900 910 905 890 900"}}, "21", false},
        {"too few rounds", {{.8, "750 760 740"}, {.8, "900 910 905"}}, "11", true},
        {"far slower", {{.8, "1000 1100 900"}, {.8, "2000 1900 2100"}}, "21", false},
        {"a slow phase of the machine",
         {{.8, "900 650 640 900 910"}, {.8, "905 655 650 890 900"}},
         "11",
         false},
        {"one wild round",
         {{.8, "1900 900 905 900 895 900 900 905 900"},
          {.8, "900 900 900 900 900 900 900 900 900"}},
         "11",
         false},
        {"space is exact", {{.8, "2000"}, {.8001, "1000"}}, "21", false},
        {"space within the noise of speed",
         {{.8, "300 310 290 305 295"}, {.801, "305 300 300 295 300"}},
         "11",
         false},
        {"speed outweighs space", {{.8, "400 410 390"}, {.85, "200 205 195"}}, "12", false},
        {"small steps add up",
         {{.8, "1000 1000 1000 1000 1000"},
          {.8, "960 960 960 960 960"},
          {.8, "920 920 920 920 920"}},
         "113",
         false},
        {"failures tie", {{0, ""}, {.5, "100 100 100"}, {0, ""}}, "212", false},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].name);
        struct entry all[MOST_ENTRIES];
        struct entries entries = {all, 0, NULL};
        for (; rows[i].ranks[entries.count]; entries.count++)
            all[entries.count] = entry_of(entries.count, rows[i].runners[entries.count]);
        assign_ranks(&entries);
        char ranks[MOST_ENTRIES + 1] = "";
        for (size_t j = 0; j < entries.count; j++)
            ranks[all[j].number] = (char)('0' + all[j].rank);
        CHECK_TEXT(ranks, rows[i].ranks);
        CHECK(needs_round(&entries, 0, FIRST_ROUNDS + 1) == rows[i].needs_more);
    }
}

static void the_median_and_the_spread(void)
{
    const struct entry entry = entry_of(0, (struct runner){.8, "110 90 100 5000 95"});
    CHECK_NUMBER(median_of(&entry.standing.kops), 100);
    CHECK_NUMBER(spread_of(&entry.standing.kops), 0.075);
    CHECK_NUMBER(sample_count(&entry.standing.kops), 5);
}

/* Runs the rounds that it asks for. One in four loses up to a third of its speed. */
static bool ties(double slowdown, uint64_t *seed)
{
    struct entry all[] = {entry_of(0, (struct runner){.8, ""}),
                          entry_of(1, (struct runner){.8, ""})};
    struct entries entries = {all, COUNT_OF(all), NULL};
    for (size_t round = 0; !round || needs_round(&entries, 0, round + 1); round++) {
        for (size_t i = 0; i < COUNT_OF(all); i++) {
            const double noise =
                1 + (double)random_below(seed, random_below(seed, 4) ? 50 : 500) / 1000;
            add_round(&all[i].standing, round, 9000 / noise / (all[i].number ? slowdown : 1));
        }
        assign_ranks(&entries);
    }
    return all[0].rank == all[1].rank;
}

static void with_seeded_noise_it_is_right_in_19_runs_of_20(void)
{
    uint64_t seed = 1;
    size_t equal_ties = 0, slower_ties = 0;
    for (size_t run = 0; run < 200; run++) {
        equal_ties += ties(1, &seed);
        slower_ties += ties(1.2, &seed);
    }
    CHECK(equal_ties >= 190);
    CHECK(slower_ties <= 10);
}

const struct unit_test unit_tests[] = {
    TEST(fixed_samples_get_their_ranks),
    TEST(the_median_and_the_spread),
    TEST(with_seeded_noise_it_is_right_in_19_runs_of_20),
    {0},
};
