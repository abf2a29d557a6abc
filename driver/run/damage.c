/* damage.c - Finds the request that first changed a live payload, by running the trace again. */
#include "driver/run/damage.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/run.h"

/* Each rerun verifies every payload this many times, and so divides the range to search by this. */
#define SWEEPS 32

/* An earlier stray write may have caused these faults, and they are quick to run again. */
static bool may_follow_damage(enum fault fault)
{
    return fault == FAULT_DAMAGE || fault == FAULT_CRASH || fault == FAULT_OVERLAP ||
           fault == FAULT_OUTSIDE || fault == FAULT_MISALIGNED;
}

bool find_first_damage(const struct run *run, const struct outcome *failed, struct outcome *damage)
{
    if (failed->pass == PASS_TIMED || !may_follow_damage(failed->fault))
        return false;
    struct run rerun = run_again(run);
    rerun.last_pass = failed->pass;
    struct check_extras *extras = &rerun.extras[failed->pass];

    /* Any damage was done after the first `clean` requests and within the first `done`. */
    *damage = *failed;
    for (;;) {
        const size_t clean = damage->requests_clean, done = damage->requests_done;
        if (done <= clean + (damage->fault == FAULT_DAMAGE))
            break;
        extras->sweep_from = clean;
        extras->sweep_every = (done - clean + SWEEPS - 1) / SWEEPS;
        *damage = run_trace(&rerun);
        if (damage->requests_clean < clean)
            damage->requests_clean = clean;
        if (!damage->fault || damage->fault == FAULT_TIME_LIMIT || damage->pass != failed->pass ||
            damage->requests_done < clean ||
            damage->requests_done - damage->requests_clean >= done - clean)
            return false; /* This allocator does not do the same thing twice. */
    }
    if (damage->fault != FAULT_DAMAGE)
        return false;
    damage->request = (uint32_t)damage->requests_clean;
    return true;
}
