/* entry.c - Reads what a script found out about each of many allocators. */
#include "tools/grade/lib/entry.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "tools/grade/lib/rounds.h"

/* Without its last newline. */
static const char *read_part(const char *row, const char *name)
{
    size_t size = 0;
    char *text = read_file(format_text("%s/%s", row, name), &size);
    if (!text)
        return "";
    const bool ends_line = size && text[size - 1] == '\n';
    const char *part = format_text("%.*s", (int)(size - ends_line), text);
    free(text);
    return part;
}

void entry_sum_up(struct entry *entry)
{
    const struct json *conditions = json_member(entry->result, "conditions");
    for (size_t i = 0; i < conditions->count; i++) {
        const struct json *name = &conditions->items[i];
        entry->needed_ilp32 |= name->text && strcmp(name->text, "4-byte pointers") == 0;
    }
    entry->traces = json_member(entry->result, "traces");
    entry->kind = entry->reason = "";
    for (size_t i = 0; i < entry->traces->count; i++) {
        const struct json *trace = &entry->traces->items[i];
        const struct json *error = json_member(trace, "error");
        entry->valid_count += json_is_true(trace, "valid");
        if (!*entry->kind && *json_text(error, "kind")) {
            entry->kind = json_text(error, "kind");
            entry->reason = format_text("%s:%s: %s", json_text(trace, "name"),
                                        json_text(error, "line"), json_text(error, "message"));
        }
    }
}

/* A round that gave other verdicts than the first cannot be compared with it. */
static void add_round(struct entry *entry, size_t round, struct json *result)
{
    struct entry again = {.result = result};
    entry_sum_up(&again);
    if (!result || again.valid_count != entry->valid_count)
        return;
    entry->standing.scores.all[round] = json_number(result, "score");
    if (json_is_true(result, "valid") || json_number(result, "score") > 0)
        entry->standing.kops.all[round] = json_number(result, "kops");
    entry->standing.score_spread =
        fmax(entry->standing.score_spread, json_number(result, "score_spread"));
}

static void read_rounds(struct entry *entry, const char *row)
{
    entry->standing = standing_new();
    entry->standing.valid_count = entry->valid_count;
    entry->standing.util = json_number(entry->result, "util");
    add_round(entry, 0, entry->result);
    for (size_t round = 1; round < MAX_ROUNDS; round++) {
        struct json *result = json_read(format_text("%s/round-%zu.json", row, round + 1));
        add_round(entry, round, result);
        json_free(result);
    }
}

static struct entry entry_read(const char *folder, size_t number)
{
    const char *row = format_text("%s/%zu", folder, number);
    struct entry entry = {
        .number = number,
        .label = read_part(row, "label"),
        .file = read_part(row, "file"),
        .flags = read_part(row, "flags"),
        .problem = read_part(row, "problem"),
        .result = json_read(format_text("%s/result.json", row)),
    };
    entry_sum_up(&entry);
    read_rounds(&entry, row);
    return entry;
}

struct entries entries_read(const char *folder)
{
    struct entries entries = {.traces = json_member(NULL, "")};
    for (;;) {
        const struct entry entry = entry_read(folder, entries.count + 1);
        if (!*entry.label) {
            json_free(entry.result);
            break;
        }
        if (entry.result)
            entries.traces = entry.traces;
        APPEND(entries.all, entries.count, entry);
    }
    return entries;
}

void entries_free(struct entries *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        json_free(entries->all[i].result);
    free(entries->all);
}
