/* second_try.c - Runs a trace that has failed again, under the course's conditions. */
#include "driver/run/second_try.h"

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/course.h"
#include "driver/run/allocator.h"
#include "driver/run/damage.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/run.h"

unsigned course_conditions(void)
{
    const bool wants_low_heap =
        course.is_ilp32 && mm_allocator.pointer_bytes > 4 && !build.ilp32.plain;
    return WITH(CONDITION_ZERO_HEAP) | WITH(CONDITION_BELOW_HEAP) |
           (wants_low_heap ? WITH(CONDITION_LOW_HEAP) : 0);
}

bool deserves_second_try(const struct result *failed)
{
    const enum fault fault = failed->outcome.fault;
    return fault && fault != FAULT_TIME_LIMIT && fault != FAULT_NO_REALLOC &&
           fault != FAULT_MEMORY_LIMIT && !trace_is_too_large(failed);
}

static struct result try_with(const struct run *run, unsigned conditions)
{
    struct run again = run_again(run);
    again.setting.conditions = conditions;
    return result_of(&again);
}

static bool found_data_lost(const struct outcome *outcome)
{
    return outcome->fault == FAULT_DAMAGE || outcome->fault == FAULT_COPY;
}

static bool lost_data(const struct result *result)
{
    struct outcome damage;
    return found_data_lost(&result->outcome) ||
           find_first_damage(&result->run, &result->outcome, &damage);
}

static bool passes_blind(const struct run *run)
{
    struct run blind = *run;
    blind.setting.blind = true;
    return try_with(&blind, course_conditions() | WITH(CONDITION_PLAIN_FILL)).valid;
}

/* Drops each condition that the trace passes without, and then makes the real run. */
static struct result accept(const struct run *first, unsigned conditions, struct needs *needs)
{
    struct needs found = *needs;
    for (enum condition each = 0; each < CONDITION_COUNT; each++) {
        if (!(conditions & ~needs->conditions & WITH(each)))
            continue;
        found.without[each] = try_with(first, conditions & ~WITH(each));
        if (found.without[each].valid)
            conditions &= ~WITH(each);
    }
    struct run run = *first;
    run.setting.conditions = conditions;
    run.shown_replay = 0;
    const struct result result = result_of(&run);
    found.conditions |= conditions;
    if (result.valid)
        *needs = found;
    return result;
}

/* If so, the second failure is probably another bug. */
static bool got_much_further(const struct outcome *outcome, const struct outcome *first)
{
    return outcome->pass == first->pass && outcome->requests_done > 2 * first->requests_done + 1;
}

struct result second_try(const struct result *failed, struct needs *needs)
{
    const struct run *run = &failed->run;
    if (run->setting.conditions && try_with(run, 0).valid)
        return accept(run, 0, needs);
    const struct result eased = try_with(run, course_conditions());
    if (eased.valid)
        return accept(run, course_conditions(), needs);

    /* A plain fill would hide the loss of data, so it is tried only where there was none. */
    if (lost_data(&eased)) {
        struct result result = lost_data(failed) ? *failed : eased;
        result.course_misses_it = passes_blind(run);
        return result;
    }
    const unsigned all = course_conditions() | WITH(CONDITION_PLAIN_FILL);
    struct result plain = try_with(run, all);
    if (plain.valid)
        return accept(run, all, needs);
    plain.course_misses_it = found_data_lost(&plain.outcome) && passes_blind(run);
    if (plain.course_misses_it)
        return plain;
    return got_much_further(&eased.outcome, &failed->outcome) && ran_out_of_heap(&eased.outcome)
               ? eased
               : *failed;
}

static size_t progress_of(const struct result *result)
{
    return result->outcome.pass * (result->trace->count + 2) + result->outcome.requests_done +
           (result->outcome.call != CALL_INIT);
}

struct result furthest_failure(const struct result *failed)
{
    struct result best = *failed;
    struct run run = failed->run;
    for (bool is_ilp32 = run_is_ilp32_retry(&run);; is_ilp32 = true) {
        const struct result strict = try_with(&run, 0), eased = try_with(&run, course_conditions());
        /*
         * At the very start, a file that needs 4-byte pointers would fail without them in any case.
         */
        const bool wins_tie = is_ilp32 && strict.outcome.requests_done <= 1;
        if (!strict.valid && progress_of(&strict) + wins_tie > progress_of(&best))
            best = strict;
        if (!eased.valid && progress_of(&eased) > progress_of(&best))
            best = eased;
        if (is_ilp32 || !build.ilp32.plain)
            return best;
        run.allocator = build.ilp32.plain;
    }
}
