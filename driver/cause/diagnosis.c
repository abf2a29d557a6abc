/* diagnosis.c - Hears the witnesses of one failure, and puts the ruling into words. */
#include "driver/cause/inquiry.h"

#define STAND_IN_REQUESTS 200

/* A shorter trace that runs out of heap has asked for a wrong size: it has not filled the heap. */
#define FILLING_REQUESTS 25

struct hearing {
    const struct result *failed;
    struct watch watch; /* of the shrunk trace */
    struct listing listing;
    struct testimony testimonies[WITNESS_COUNT];
    enum loss loss;       /* that filled the heap */
    const char *run_unit; /* what the spectrum counts */
};

static void list_log(struct listing *listing, const struct watch *watch, enum run_kind kind)
{
    listing_add(listing, watch->log->events, watch->log->events + watch->log->count, kind);
}

static bool hear_of_damage(struct hearing *hearing)
{
    const struct watch *watch = &hearing->watch;
    struct listing *listing = &hearing->listing;
    list_log(listing, watch, watch->outcome.fault ? RUN_FAILING : RUN_UNCOUNTED);
    struct trace passing = run_random_traces(listing, hearing->failed, watch->trace);

    /* A longer trace that passes shows more of the layout. */
    struct watch study = {0};
    const bool has_study =
        passing.count > watch->trace->count &&
        watch_trace(&study, hearing->failed, &passing, PASS_FIRST_CHECK, WATCH_ACCESSES) &&
        study.log->heap == watch->log->heap;
    const bool works = listing_resolve(listing, watch->allocator);
    if (works) {
        const struct layout layout = learn_layout(has_study ? &study : watch);
        struct testimony *spectrum = &hearing->testimonies[WITNESS_SPECTRUM];
        hear_spectrum(spectrum, listing);
        hear_watcher(&hearing->testimonies[WITNESS_WATCHER], watch, &layout, listing,
                     listing->passing > RANDOM_TRACES / 3 ? spectrum : NULL);
        hear_omissions(&hearing->testimonies[WITNESS_OMISSION], watch, &layout, listing);
    }
    hearing->run_unit = "trace";
    watch_destroy(&study);
    return works;
}

/*
 * It takes a long trace to fill a heap, and only its writes fit in a log. They tell which loss
 * filled it. The start of the trace, or else a random one, then shows that loss being made.
 */
static bool hear_of_full_heap(struct hearing *hearing)
{
    const struct watch *watch = &hearing->watch;
    struct trace stand_in = random_trace(watch->trace, STAND_IN_REQUESTS, 0);
    struct watch writes = {0}, random = {0};
    bool works =
        watch_trace(&writes, hearing->failed, watch->trace, PASS_FIRST_CHECK, WATCH_WRITES) &&
        watch_trace(&random, hearing->failed, &stand_in, PASS_FIRST_CHECK, WATCH_PATH);
    if (works) {
        list_log(&hearing->listing, watch, RUN_UNCOUNTED);
        list_log(&hearing->listing, &random, RUN_UNCOUNTED);
        works = listing_resolve(&hearing->listing, watch->allocator);
    }
    if (works) {
        const struct layout layout = learn_layout(watch);
        const enum loss loss = hearing->loss = main_loss(&writes, &layout);
        struct testimony *omission = &hearing->testimonies[WITNESS_OMISSION];
        hearing->run_unit = "call";
        hear_watcher(&hearing->testimonies[WITNESS_WATCHER], watch, &layout, &hearing->listing,
                     NULL);
        if (loss)
            hear_loss(omission, watch, &layout, &hearing->listing, loss);
        if (loss && random.log->heap == watch->log->heap)
            hear_loss(omission, &random, &layout, &hearing->listing, loss);
        hear_spectrum(&hearing->testimonies[WITNESS_SPECTRUM], &hearing->listing);
    }
    watch_destroy(&writes);
    watch_destroy(&random);
    return works;
}

/* A macro takes the last place, if a witness has reason to doubt the macros. */
static void offer_macro(struct ruling *ruling, const struct hearing *hearing)
{
    const struct testimony
        *all = hearing->testimonies,
        *suspects = &all[all[WITNESS_OMISSION].lines.count ? WITNESS_OMISSION : WITNESS_WATCHER];
    if (!ruling->count || !(suspects->doubts_macros || all[WITNESS_SPECTRUM].doubts_macros))
        return;
    const struct source_line macro = shared_macro(suspects, &hearing->watch, &hearing->listing);
    if (macro.line) {
        ruling->count = smaller(ruling->count + 1, MAX_PLACES);
        ruling->places[ruling->count - 1] = macro;
    }
}

/* ---- The words ---- */

static void add_sentence(struct explanation *error, const char *label, const char *sentence)
{
    sentence = format_text(sentence[strlen(sentence) - 1] == '?' ? "%s" : "%s.", sentence);
    ADD_NOTE(error, "%-7s%s", error->cause ? "" : label, sentence);
    error->cause = error->cause ? format_text("%s %s", error->cause, sentence) : sentence;
}

static void put_in_words(struct explanation *error, const struct ruling *ruling,
                         const struct hearing *hearing)
{
    const char *first = source_place(ruling->places);
    const char *reach = ruling->agrees[WITNESS_SPECTRUM]
                            ? spectrum_words(&hearing->listing, ruling->places, hearing->run_unit)
                            : NULL;
    if (reach)
        EXTEND(first, " %s", reach);
    if (ruling->is_sure)
        add_sentence(error, "cause:", first);
    for (enum witness each = 0; each < WITNESS_COUNT; each++)
        if (hearing->testimonies[each].seen && (ruling->agrees[each] || !ruling->is_sure))
            add_sentence(error, "seen:", hearing->testimonies[each].seen);
    if (!error->cause)
        add_sentence(
            error, "seen:", reach ? first : "nothing wrong was found in the heap before the error");

    struct texts others = {0};
    for (size_t i = ruling->is_sure; i < ruling->count; i++)
        texts_add(&others, source_place(&ruling->places[i]));
    if (others.count)
        ADD_NOTE(error,
                 ruling->is_sure ? "       If that line is right, look at %s." : "look at: %s",
                 texts_join(&others, ", ", MAX_PLACES));
}

/* This is every student's first run, with the starter. */
static void say_nothing_is_freed(struct explanation *error)
{
    error->cause = format_text(
        "the heap is used up because freed blocks are never reused: %s does nothing yet",
        source_place(error->places));
    ADD_NOTE(error, "hint: %s", error->cause);
}

bool diagnose(const struct result *failed, const struct trace *small, struct explanation *error)
{
    struct hearing hearing = {.failed = failed};
    if (!watch_trace(&hearing.watch, failed, small, failed->outcome.pass, WATCH_PATH))
        return false;
    const bool is_full = ran_out_of_heap(&failed->outcome) && small->count > FILLING_REQUESTS;
    const bool works = is_full ? hear_of_full_heap(&hearing) : hear_of_damage(&hearing);
    if (works) {
        hear_compiler(&hearing.testimonies[WITNESS_COMPILER], &hearing.watch, &hearing.listing,
                      failed->outcome.fault);
        struct ruling ruling = weigh(hearing.testimonies);
        offer_macro(&ruling, &hearing);
        memcpy(error->places, ruling.places, sizeof error->places);
        error->place_count = ruling.count;
        error->is_sure = ruling.is_sure;
        error->is_unwritten = ruling.count && hearing.loss == LOSS_NEVER_FREED;
        if (error->is_unwritten)
            say_nothing_is_freed(error);
        else if (ruling.count)
            put_in_words(error, &ruling, &hearing);
    }
    watch_destroy(&hearing.watch);
    return works;
}
