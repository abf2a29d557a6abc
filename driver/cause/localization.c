/* localization.c - Runs each analysis on one failure, and puts their ranking into words. */
#include "driver/cause/localization.h"

#include <stdbool.h>
#include <string.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/cause/analysis.h"
#include "driver/cause/diagnostics.h"
#include "driver/cause/listing.h"
#include "driver/cause/omissions.h"
#include "driver/cause/rules.h"
#include "driver/cause/spectrum.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/learn.h"
#include "driver/watch/line_scores.h"
#include "driver/watch/losses.h"

#define STAND_IN_REQUESTS 200

/* If a trace of so few requests runs out of heap, the allocator has asked for a wrong size. */
#define FILLING_REQUESTS 25

struct localization {
    const struct result *failed;
    struct execution execution; /* of the shrunk trace */
    struct listing listing;
    struct analysis analyses[ANALYSIS_COUNT];
    enum loss loss;       /* that filled the heap */
    const char *run_unit; /* what the spectrum counts */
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
    struct trace passing = run_random_traces(listing, localization->failed, execution->trace);

    /* A longer trace that passes shows more of the layout. */
    struct execution study = {0};
    const bool has_study =
        passing.count > execution->trace->count &&
        execution_record(&study, localization->failed, &passing, PASS_FIRST_CHECK, LOG_ACCESSES) &&
        study.log->heap == execution->log->heap;
    const bool works = listing_resolve(listing, execution->allocator);
    if (works) {
        const struct layout layout = learn_layout(has_study ? &study : execution);
        struct analysis *spectrum = &localization->analyses[ANALYSIS_SPECTRUM];
        analyze_spectrum(spectrum, listing);
        analyze_rules(&localization->analyses[ANALYSIS_RULES], execution, &layout, listing,
                      listing->passing > RANDOM_TRACES / 3 ? spectrum : NULL);
        analyze_omissions(&localization->analyses[ANALYSIS_OMISSIONS], execution, &layout, listing);
    }
    localization->run_unit = "trace";
    execution_free(&study);
    trace_free(&passing);
    return works;
}

/*
 * A trace that fills the heap is long, so a log has room only for its writes. They show which kind
 * of loss filled the heap. A full log of its start, or of a random trace, then shows which lines
 * cause that loss.
 */
static bool analyze_full_heap(struct localization *localization)
{
    const struct execution *execution = &localization->execution;
    struct trace stand_in = random_trace(execution->trace, STAND_IN_REQUESTS, 0);
    struct execution writes = {0}, random = {0};
    bool works =
        execution_record(&writes, localization->failed, execution->trace, PASS_FIRST_CHECK,
                         LOG_WRITES) &&
        execution_record(&random, localization->failed, &stand_in, PASS_FIRST_CHECK, LOG_PATH);
    if (works) {
        list_log(&localization->listing, execution, RUN_UNCOUNTED);
        list_log(&localization->listing, &random, RUN_UNCOUNTED);
        works = listing_resolve(&localization->listing, execution->allocator);
    }
    if (works) {
        const struct layout layout = learn_layout(execution);
        const enum loss loss = localization->loss = main_loss(&writes, &layout);
        struct analysis *omission = &localization->analyses[ANALYSIS_OMISSIONS];
        localization->run_unit = "call";
        analyze_rules(&localization->analyses[ANALYSIS_RULES], execution, &layout,
                      &localization->listing, NULL);
        if (loss)
            analyze_loss(omission, execution, &layout, &localization->listing, loss);
        if (loss && random.log->heap == execution->log->heap)
            analyze_loss(omission, &random, &layout, &localization->listing, loss);
        analyze_spectrum(&localization->analyses[ANALYSIS_SPECTRUM], &localization->listing);
    }
    execution_free(&writes);
    execution_free(&random);
    trace_free(&stand_in);
    return works;
}

/* If an analysis suspects the macros, the likeliest one becomes the last of the places. */
static void offer_macro(struct ranking *ranking, const struct localization *localization)
{
    const struct analysis
        *all = localization->analyses,
        *suspects = &all[all[ANALYSIS_OMISSIONS].lines.count ? ANALYSIS_OMISSIONS : ANALYSIS_RULES];
    if (!ranking->count || !(suspects->suspects_macros || all[ANALYSIS_SPECTRUM].suspects_macros))
        return;
    const struct source_line macro =
        shared_macro(suspects, &localization->execution, &localization->listing);
    if (macro.line) {
        ranking->count = smaller(ranking->count + 1, MAX_PLACES);
        ranking->places[ranking->count - 1] = macro;
    }
}

/* ---- The words ---- */

static void add_sentence(struct explanation *error, const char *label, const char *sentence)
{
    sentence = format_text(sentence[strlen(sentence) - 1] == '?' ? "%s" : "%s.", sentence);
    ADD_NOTE(error, "%-7s%s", error->cause ? "" : label, sentence);
    error->cause = error->cause ? format_text("%s %s", error->cause, sentence) : sentence;
}

static void put_in_words(struct explanation *error, const struct ranking *ranking,
                         const struct localization *localization)
{
    const char *first = source_place(ranking->places);
    const char *reach =
        ranking->agrees[ANALYSIS_SPECTRUM]
            ? spectrum_words(&localization->listing, ranking->places, localization->run_unit)
            : NULL;
    if (reach)
        EXTEND(first, " %s", reach);
    if (ranking->is_sure)
        add_sentence(error, "cause:", first);
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++)
        if (localization->analyses[each].seen && (ranking->agrees[each] || !ranking->is_sure))
            add_sentence(error, "seen:", localization->analyses[each].seen);
    if (!error->cause)
        add_sentence(
            error, "seen:", reach ? first : "nothing wrong was found in the heap before the error");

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

bool localize_fault(const struct result *failed, const struct trace *small,
                    struct explanation *error)
{
    struct localization localization = {.failed = failed};
    if (!execution_record(&localization.execution, failed, small, failed->outcome.pass, LOG_PATH))
        return false;
    const bool is_full = ran_out_of_heap(&failed->outcome) && small->count > FILLING_REQUESTS;
    const bool works = is_full ? analyze_full_heap(&localization) : analyze_damage(&localization);
    if (works) {
        analyze_diagnostics(&localization.analyses[ANALYSIS_COMPILER], &localization.execution,
                            &localization.listing, failed->outcome.fault);
        struct ranking ranking = rank_lines(localization.analyses);
        offer_macro(&ranking, &localization);
        memcpy(error->places, ranking.places, sizeof error->places);
        error->place_count = ranking.count;
        error->is_sure = ranking.is_sure;
        error->is_unwritten = ranking.count && localization.loss == LOSS_NEVER_FREED;
        if (error->is_unwritten)
            say_nothing_is_freed(error);
        else if (ranking.count)
            put_in_words(error, &ranking, &localization);
    }
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++)
        line_scores_free(&localization.analyses[each].lines);
    listing_free(&localization.listing);
    execution_free(&localization.execution);
    return works;
}
