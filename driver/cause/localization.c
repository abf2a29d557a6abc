/* localization.c - Runs each analysis on one failure, and puts their ranking into words. */
#include "driver/cause/localization.h"

#include <inttypes.h>
#include <stdbool.h>
#include <string.h>

#include "driver/base/text.h"
#include "driver/cause/analysis.h"
#include "driver/cause/diagnostics.h"
#include "driver/cause/full_heap.h"
#include "driver/cause/invariants.h"
#include "driver/cause/listing.h"
#include "driver/cause/spectrum.h"
#include "driver/cause/symptom.h"
#include "driver/input/trace.h"
#include "driver/run/calloc_cases.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/losses.h"
#include "driver/watch/study.h"

#define STAND_IN_REQUESTS 200

struct localization {
    const struct result *shown, *failed;
    struct execution
        execution;         /* of the shrunk trace, or of the start of one that fills the heap */
    struct trace stand_in; /* a random trace, for a heap that is full */
    struct layout layout;
    struct listing listing;
    struct analysis analyses[ANALYSIS_COUNT];
    bool is_full;
    enum loss loss; /* that filled the heap */
};

static void list_log(struct listing *listing, const struct execution *execution, enum run_kind kind)
{
    listing_add(listing, execution->log->events, execution->log->events + execution->log->count,
                kind);
}

static bool analyze_damage(struct localization *localization)
{
    const struct execution *execution = &localization->execution;
    struct listing *listing = &localization->listing;
    list_log(listing, execution, execution->outcome.fault ? RUN_FAILING : RUN_UNCOUNTED);
    if (!execution->with_calloc) /* That test is the same after every trace. */
        run_random_traces(listing, localization->failed, execution->trace);
    if (!listing_resolve(listing, execution->allocator))
        return false;
    struct analysis *spectrum = &localization->analyses[ANALYSIS_SPECTRUM];
    analyze_spectrum(spectrum, listing);
    analyze_invariants(&localization->analyses[ANALYSIS_RULES], execution, &localization->layout,
                       listing, listing->passing > listing->failing ? spectrum : NULL);
    return true;
}

/*
 * A trace that fills the heap is long, so a log has room only for its writes. They show which kind
 * of loss filled the heap. A full log of its start, or of a random trace, then shows which lines
 * cause that loss.
 */
static bool analyze_full_heap(struct localization *localization)
{
    const struct result *failed = localization->failed;
    const struct execution *execution = &localization->execution;
    const struct layout *layout = &localization->layout;
    struct listing *listing = &localization->listing;
    struct execution writes = {0}, random = {0};
    bool works =
        execution_record(&writes, failed, execution->trace, PASS_FIRST_CHECK, LOG_WRITES) &&
        execution_record(&random, failed, &localization->stand_in, PASS_FIRST_CHECK, LOG_PATH);
    if (works) {
        list_log(listing, execution, RUN_UNCOUNTED);
        list_log(listing, &random, RUN_UNCOUNTED);
        works = listing_resolve(listing, execution->allocator);
    }
    if (works) {
        const enum loss loss = localization->loss = main_loss(&writes, layout);
        struct analysis *analysis = &localization->analyses[ANALYSIS_FULL_HEAP];
        analyze_invariants(&localization->analyses[ANALYSIS_RULES], execution, layout, listing,
                           NULL);
        if (loss)
            analyze_loss(analysis, execution, layout, listing, loss);
        if (loss && random.log->heap == execution->log->heap)
            analyze_loss(analysis, &random, layout, listing, loss);
        if (!analysis->seen.words && failed->outcome.call == CALL_REQUEST)
            analyze_growth(analysis, execution, listing,
                           failed->trace->requests[failed->outcome.request].kind);
        analyze_spectrum(&localization->analyses[ANALYSIS_SPECTRUM], listing);
    }
    execution_free(&writes);
    execution_free(&random);
    return works;
}

/* If an analysis suspects the macros, the likeliest one becomes the last of the places. */
static void offer_macro(struct ranking *ranking, const struct localization *localization)
{
    const struct analysis
        *all = localization->analyses,
        *suspects = &all[all[ANALYSIS_FULL_HEAP].lines.count ? ANALYSIS_FULL_HEAP : ANALYSIS_RULES];
    if (!ranking->count || !(suspects->suspects_macros || all[ANALYSIS_SPECTRUM].suspects_macros))
        return;
    const struct source_line macro =
        shared_macro(suspects, &localization->execution, &localization->listing);
    offer_place(ranking, &macro, MAX_PLACES - 1);
}

/*
 * The crash that the reader sees may be another than the one that was analysed. Unless the width of
 * pointers explains it, it has a cause of its own.
 */
static void offer_crash(struct ranking *ranking, const struct localization *localization)
{
    const struct result *shown = localization->shown, *failed = localization->failed;
    const bool is_other = !is_same_failure_point(&shown->outcome, &failed->outcome) &&
                          shown->run.allocator == failed->run.allocator;
    if (is_other || !ranking->count) {
        const struct source_line crash = crash_line(shown);
        offer_place(ranking, &crash, MAX_PLACES - 1);
    }
}

/* ---- The words ---- */

static void add_sentence(struct explanation *error, const char *label, const char *sentence)
{
    sentence = format_text(sentence[strlen(sentence) - 1] == '?' ? "%s" : "%s.", sentence);
    ADD_NOTE(error, "%-7s%s", error->cause ? "" : label, sentence);
    error->cause = error->cause ? format_text("%s %s", error->cause, sentence) : sentence;
}

/* Names the trace and the call, and says what was seen there. */
static const char *fact_words(const struct localization *localization,
                              const struct observation *seen)
{
    const struct request *request = seen->request;
    if (!seen->trace)
        return seen->words;
    if (!request)
        return format_text("mm_init %s", seen->words);
    const char *call = seen->trace == localization->execution.with_calloc
                           ? calloc_test_words(seen->trace, request)
                           : NULL;
    if (call)
        return format_text("After a shorter trace of ours, %s %s", call, seen->words);
    const char *where = "In a shorter trace of ours";
    if (seen->trace == localization->shown->trace)
        where = format_text("At line %" PRIu32, request->line);
    else if (seen->trace == &localization->stand_in)
        where = "In a random trace of ours";
    return format_text("%s, %s (%s) %s", where, request_function(request),
                       request_text(request).text, seen->words);
}

/* Says how the run that gave the facts differs from the one that the reader sees. */
static void name_the_run(struct explanation *error, const struct localization *localization)
{
    const struct outcome *planned = &localization->failed->outcome;
    const struct execution *execution = &localization->execution;
    const char *conditions =
        other_conditions(&localization->failed->run, &localization->shown->run);
    if (conditions)
        add_sentence(error, "", format_text("This was seen with %s", conditions));
    const enum fault fault = execution->outcome.fault;
    const bool is_alike = fault == planned->fault || fault == FAULT_DAMAGE ||
                          (fault && planned->fault == FAULT_DAMAGE); /* It is noticed late. */
    if (is_alike || planned->in_checkheap || execution_log_is_full(execution))
        return;
    add_sentence(error, "",
                 fault
                     ? "This was seen without optimisation, where it fails in another way"
                     : "Without optimisation the same requests pass. Is a variable read before it "
                       "is set?");
}

static void put_in_words(struct explanation *error, const struct ranking *ranking,
                         const struct localization *localization)
{
    const char *first = ranking->count ? source_place(ranking->places) : NULL;
    const char *reach =
        ranking->agrees[ANALYSIS_SPECTRUM]
            ? spectrum_words(&localization->listing, ranking->places, localization->is_full)
            : NULL;
    if (reach)
        EXTEND(first, " %s", reach);
    if (first && ranking->is_sure)
        add_sentence(error, "cause:", first);
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++) {
        const struct observation *seen = &localization->analyses[each].seen;
        if (seen->words && (ranking->agrees[each] || !ranking->is_sure))
            add_sentence(error, "seen:", fact_words(localization, seen));
    }
    if (!error->cause)
        add_sentence(
            error, "seen:", reach ? first : "no read or write breaks a rule that the driver knows");
    name_the_run(error, localization);

    struct texts others = {0};
    for (size_t i = ranking->is_sure; i < ranking->count; i++)
        texts_add(&others, source_place(&ranking->places[i]));
    if (others.count)
        ADD_NOTE(error,
                 ranking->is_sure ? "       If that line is right, look at %s." : "look at: %s",
                 texts_join(&others, ", ", MAX_PLACES));
}

/* The starter's mm_free is empty, so every student sees this in the first run. */
static void say_nothing_is_freed(struct explanation *error)
{
    error->cause = format_text(
        "the heap is used up because freed blocks are never reused: %s does nothing yet",
        source_place(error->places));
    ADD_NOTE(error, "hint: %s", error->cause);
}

static void conclude(struct explanation *error, struct localization *localization)
{
    analyze_diagnostics(&localization->analyses[ANALYSIS_COMPILER], &localization->execution,
                        &localization->listing, localization->failed->outcome.fault);
    struct ranking ranking = rank_lines(localization->analyses);
    offer_macro(&ranking, localization);
    offer_crash(&ranking, localization);
    memcpy(error->places, ranking.places, sizeof error->places);
    error->place_count = ranking.count;
    error->is_sure = ranking.is_sure;
    error->is_unwritten = ranking.count && localization->loss == LOSS_NEVER_FREED;
    if (error->is_unwritten)
        say_nothing_is_freed(error);
    else
        put_in_words(error, &ranking, localization);
}

bool localize_fault(struct result *shown, const struct result *failed, const struct trace *small)
{
    struct localization localization = {.shown = shown, .failed = failed};
    const bool is_full = localization.is_full = filled_heap(&failed->run, &failed->outcome);
    if (!execution_record(&localization.execution, failed, is_full ? failed->trace : small,
                          failed->outcome.pass, LOG_PATH))
        return false;
    localization.layout = study_layout(failed, localization.execution.log->heap);
    localization.stand_in = random_trace(small, STAND_IN_REQUESTS, 0);
    const bool works = is_full ? analyze_full_heap(&localization) : analyze_damage(&localization);
    if (works)
        conclude(&shown->error, &localization);
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++)
        analysis_clear(&localization.analyses[each]);
    trace_free(&localization.stand_in);
    listing_free(&localization.listing);
    execution_free(&localization.execution);
    return works;
}
