/*
 * entry.c - What a script found out about each of many allocators. It leaves that in the numbered
 * folders 1, 2, 3... of one folder: the driver's result.json, and a small file for each text below.
 */
#include "tools/grade/results/results.h"

static char *read_part(const char *folder, size_t number, const char *name)
{
    char *path = format_text("%s/%zu/%s", folder, number, name);
    char *text = read_file(path);
    free(path);
    return text;
}

/* Without its last newline. */
static char *read_text(const char *folder, size_t number, const char *name)
{
    char *text = read_part(folder, number, name);
    if (text && *text && text[strlen(text) - 1] == '\n')
        text[strlen(text) - 1] = '\0';
    return text ? text : format_text("%s", "");
}

static void sum_up(struct entry *entry)
{
    entry->kind = "";
    for (const struct json *trace = json_first(entry->result, "traces"); trace;
         trace = trace->next) {
        const struct json *error = json_member(trace, "error");
        entry->trace_count++;
        entry->valid_count += json_is_true(trace, "valid");
        if (!entry->reason && *json_text(error, "kind")) {
            entry->kind = json_text(error, "kind");
            entry->reason = format_text("%s:%s: %s", json_text(trace, "name"),
                                        json_text(error, "line"), json_text(error, "message"));
        }
    }
    if (!entry->reason)
        entry->reason = format_text("%s", "");
    for (const struct json *name = json_first(entry->result, "conditions"); name; name = name->next)
        entry->was_narrowed |= name->text && strcmp(name->text, "4-byte pointers") == 0;
}

struct entry entry_read(const char *folder, size_t number)
{
    struct entry entry = {
        .label = read_text(folder, number, "label"),
        .file = read_text(folder, number, "file"),
        .flags = read_text(folder, number, "flags"),
        .note = read_text(folder, number, "note"),
        .checksum = read_text(folder, number, "checksum"),
        .solution = read_text(folder, number, "solution"),
        .problem = read_text(folder, number, "problem"),
        .zero = read_text(folder, number, "zero"),
        .doubt = read_text(folder, number, "doubt"),
        .late = read_text(folder, number, "late"),
        .group = read_text(folder, number, "group"),
        .number = number,
        .result = json_parse(read_part(folder, number, "result.json")),
    };
    sum_up(&entry);
    return entry;
}

void entry_destroy(struct entry *entry)
{
    char *const texts[] = {entry->label,   entry->file,     entry->flags,    entry->note,
                           entry->problem, entry->zero,     entry->doubt,    entry->late,
                           entry->group,   entry->checksum, entry->solution, entry->reason};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
    json_destroy(entry->result);
}

struct entries entries_read(const char *folder)
{
    struct entries entries = {0};
    size_t capacity = 0;
    for (size_t number = 1;; number++) {
        struct entry entry = entry_read(folder, number);
        if (!*entry.label) {
            entry_destroy(&entry);
            return entries;
        }
        if (entry.result) {
            entries.traces = json_first(entry.result, "traces");
            entries.trace_count = entry.trace_count;
        }
        entries.all = with_room(entries.all, entries.count, &capacity, sizeof entry);
        entries.all[entries.count++] = entry;
    }
}

static int higher_first(double a, double b)
{
    return (fmax(a, 0) < fmax(b, 0)) - (fmax(a, 0) > fmax(b, 0));
}

static int by_rank(const void *a, const void *b)
{
    const struct entry *left = a, *right = b;
    const int orders[] = {
        higher_first(json_number(left->result, "score"), json_number(right->result, "score")),
        higher_first((double)left->valid_count, (double)right->valid_count),
        higher_first(json_number(left->result, "util"), json_number(right->result, "util")),
        higher_first(json_number(left->result, "kops"), json_number(right->result, "kops")),
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return higher_first((double)right->number, (double)left->number);
}

void entries_rank(struct entries *entries)
{
    if (entries->count)
        qsort(entries->all, entries->count, sizeof *entries->all, by_rank);
}

void entries_destroy(struct entries *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        entry_destroy(&entries->all[i]);
    free(entries->all);
}
