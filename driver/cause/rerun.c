#include "rerun.h"

/* Each rerun verifies every payload this many times, and so narrows the search by this factor. */
#define SWEEPS 32

static struct run rerun_until(const struct run *run, enum pass pass)
{
    struct run rerun = *run;
    rerun.last_pass = pass;
    rerun.silent = true;
    rerun.extras[PASS_FIRST_CHECK] =
        (struct check_extras){.call_checkheap = run->extras[PASS_FIRST_CHECK].call_checkheap};
    return rerun;
}

bool find_first_damage(const struct run *run, const struct outcome *failed, struct outcome *damage)
{
    if (failed->pass == PASS_TIMED)
        return false;
    struct run rerun = rerun_until(run, failed->pass);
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

bool keeps_state_across_init(const struct run *run, const struct outcome *failed)
{
    if (failed->pass == PASS_FIRST_CHECK || failed->fault == FAULT_TIME_LIMIT)
        return false;
    if (failed->pass == PASS_TIMED)
        return true; /* The same requests have passed twice already. */
    /* The second check has other junk in its heap. Tell the two causes apart: run it alone. */
    struct run alone = rerun_until(run, failed->pass);
    alone.first_pass = failed->pass;
    return run->options->no_fork || !run_trace(&alone).fault;
}
