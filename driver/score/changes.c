/*
 * changes.c - Matches the traces of two runs by name, and looks for all that makes the runs unlike.
 */
#include "driver/score/changes.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/json_parser.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

#define NAMES_SHOWN 3
#define SAVED_PRECISION 1e-9

static void note_names(struct changes *changes, const char *words, const struct texts *names)
{
    if (names->count)
        texts_add(&changes->differences,
                  format_text("%s: %s%s", words, texts_join(names, ", ", NAMES_SHOWN),
                              names->count > NAMES_SHOWN
                                  ? format_text(" and %zu more", names->count - NAMES_SHOWN)
                                  : ""));
}

/* Earlier releases saved no checksum. */
static bool has_same_requests(const struct json *saved, const struct trace *trace)
{
    const char *checksum = json_text(saved, "checksum");
    return json_number(saved, "ops") == (double)trace->count &&
           (!*checksum || strcmp(checksum, trace_checksum(trace)) == 0);
}

static void match_traces(struct changes *changes, const struct json *saved,
                         const struct verdict *verdict)
{
    bool *is_matched = new_array(saved->count, sizeof *is_matched);
    struct texts added = {0}, altered = {0}, gone = {0};
    for (size_t i = 0; i < verdict->totals.count; i++) {
        const struct result *result = &verdict->mm[i];
        size_t at = 0;
        while (at < saved->count && (is_matched[at] || strcmp(json_text(&saved->items[at], "name"),
                                                              result->trace->name) != 0))
            at++;
        if (at == saved->count) {
            texts_add(&added, result->trace->name);
            continue;
        }
        const struct json *old = &saved->items[at];
        is_matched[at] = true;
        changes->traces[i] =
            (struct saved_trace){true, json_is_true(old, "valid"), json_number(old, "util")};
        if (!has_same_requests(old, result->trace))
            texts_add(&altered, result->trace->name);
    }
    for (size_t i = 0; i < saved->count; i++)
        if (!is_matched[i])
            texts_add(&gone, json_text(&saved->items[i], "name"));
    free(is_matched);
    note_names(changes, "only this run has", &added);
    note_names(changes, "only the saved run has", &gone);
    note_names(changes, "these traces have other requests now", &altered);
}

static void note_difference(struct changes *changes, const char *what, const char *then,
                            const char *now)
{
    if (strcmp(then, now) != 0)
        texts_add(&changes->differences, format_text("%s: %s then, and %s now", what,
                                                     *then ? then : "none", *now ? now : "none"));
}

static void compare_settings(struct changes *changes, const struct json *saved,
                             const struct texts *settings, size_t pointer_bytes)
{
    note_difference(changes, "the course differs", json_text(saved, "course"), course.name);
    note_difference(changes, "the course's folder differs", json_text(saved, "course_source"),
                    course.source);
    if (*json_text(saved, "pointer_bytes"))
        note_difference(changes, "the bytes of a pointer differ", json_text(saved, "pointer_bytes"),
                        format_text("%zu", pointer_bytes));

    const struct json *list = json_member(saved, "settings");
    struct texts old = {0};
    for (size_t i = 0; i < list->count; i++)
        texts_add(&old, list->items[i].text);
    changes->lacks_settings = !list->key;
    note_difference(changes, "the settings differ",
                    changes->lacks_settings && settings->count ? "unknown"
                                                               : texts_join(&old, ", ", SIZE_MAX),
                    texts_join(settings, ", ", SIZE_MAX));
}

/* If only one run is valid, the scores differ for that reason. */
static bool speed_moves_scores(const struct json *saved, const struct verdict *verdict)
{
    const bool is_valid = !verdict->totals.error_count;
    return json_is_true(saved, "valid") == is_valid && (is_valid || course.partial_credit) &&
           (json_number(saved, "kops") < json_number(saved, "cap_kops") ||
            verdict->totals.throughput < verdict->score.cap);
}

struct changes changes_since(const struct json *saved, const struct verdict *verdict,
                             const struct texts *settings, size_t pointer_bytes)
{
    struct changes changes = {.traces = new_array(verdict->totals.count, sizeof *changes.traces),
                              .saved_score = json_number(saved, "score"),
                              .saved_util = json_number(saved, "util"),
                              .speed_moves_scores = speed_moves_scores(saved, verdict)};
    compare_settings(&changes, saved, settings, pointer_bytes);
    match_traces(&changes, json_member(saved, "traces"), verdict);
    return changes;
}

double util_change(const struct saved_trace *saved, const struct result *result)
{
    const double change = result->util - saved->util;
    return fabs(change) < SAVED_PRECISION ? 0 : change;
}
