/* entry.c - Reads what a script found out about each of many allocators. */
#include "tools/grade/lib/results.h"

/* Without its last newline. */
static const char *read_part(const char *row, const char *name)
{
    size_t size = 0;
    char *text = read_file(format_text("%s/%s", row, name), &size);
    if (text && size && text[size - 1] == '\n')
        text[size - 1] = '\0';
    return text ? text : "";
}

static void sum_up(struct entry *entry)
{
    const struct json *conditions = json_member(entry->result, "conditions");
    FOR_EACH (name, conditions->items, conditions->count)
        entry->was_narrowed |= name->text && strcmp(name->text, "4-byte pointers") == 0;
    entry->traces = json_member(entry->result, "traces");
    entry->kind = entry->reason = "";
    FOR_EACH (trace, entry->traces->items, entry->traces->count) {
        const struct json *error = json_member(trace, "error");
        entry->valid_count += json_is_true(trace, "valid");
        if (!*entry->kind && *json_text(error, "kind")) {
            entry->kind = json_text(error, "kind");
            entry->reason = format_text("%s:%s: %s", json_text(trace, "name"),
                                        json_text(error, "line"), json_text(error, "message"));
        }
    }
}

struct entry entry_read(const char *folder, size_t number)
{
    const char *row = format_text("%s/%zu", folder, number);
    struct entry entry = {
        .number = number,
        .label = read_part(row, "label"),
        .file = read_part(row, "file"),
        .flags = read_part(row, "flags"),
        .note = read_part(row, "note"),
        .checksum = read_part(row, "checksum"),
        .solution = read_part(row, "solution"),
        .problem = read_part(row, "problem"),
        .zero = read_part(row, "zero"),
        .doubt = read_part(row, "doubt"),
        .late = read_part(row, "late"),
        .group = read_part(row, "group"),
        .result = json_parse(read_part(row, "result.json")),
    };
    sum_up(&entry);
    return entry;
}

struct entries entries_read(const char *folder)
{
    struct entries entries = {.traces = json_member(NULL, "")};
    for (struct entry entry; *(entry = entry_read(folder, entries.count + 1)).label;) {
        entries.traces = entry.result ? entry.traces : entries.traces;
        APPEND(entries.all, entries.count, entry);
    }
    return entries;
}
