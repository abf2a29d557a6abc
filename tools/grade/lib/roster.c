/* roster.c - Sorts the files of a class, as a platform exports them, by person. */
#include "tools/grade/lib/roster.h"

#include <ctype.h>
#include <regex.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/submission.h"
#include "tools/grade/lib/submitters.h"
#include "tools/grade/lib/unpacking.h"

#define EXPORT_LIMITS ((struct archive_limits){.mib = 16384, .files = 1000000})
#define METADATA "submission_metadata.yml"

enum platform { PLAIN, CANVAS, MOODLE, BLACKBOARD, GRADESCOPE, HANDIN, PLATFORM_COUNT };

static const char *const platform_names[] = {"one file or folder for each student",
                                             "Canvas",
                                             "Moodle",
                                             "Blackboard",
                                             "Gradescope",
                                             "make handin"};

/* How a platform names a file. The numbers are groups of the pattern, or 0 for none. */
static const struct form {
    enum platform platform;
    const char *pattern;
    size_t name, id, late, order, file;
} forms[] = {
    {MOODLE, "^(.+)_([0-9]+)_assignsubmission_[a-z]+_?(.*)$", 1, 2, 0, 0, 3},
    {BLACKBOARD, "^(.+)_attempt_([0-9]{4}(-[0-9]{2}){5})_?(.*)$", 1, 0, 0, 2, 4},
    {GRADESCOPE, "^(submission_[0-9]+)$", 1, 0, 0, 0, 1},
    {CANVAS, "^([^_]+|[^0-9]+)_(LATE)_([0-9]+)_([0-9]+)_(.+)$", 1, 3, 2, 4, 5},
    {CANVAS, "^([^_]+|[^0-9]+)_([0-9]+)_([0-9]+)_(.+)$", 1, 2, 0, 3, 4},
    {CANVAS, "^(.+)_(LATE)_([0-9]+)_((text|link)\\.html)$", 1, 3, 2, 0, 4},
    {CANVAS, "^(.+)_([0-9]+)_((text|link)\\.html)$", 1, 2, 0, 0, 3},
    {HANDIN, "^((.+)-([0-9]+)-mm\\.c)$", 2, 0, 0, 3, 1},
    {HANDIN, "^((.+@.+)_([0-9]+)_mm\\.c)$", 2, 0, 0, 3, 1}, /* Autolab */
    {PLAIN, "^(.+)$", 1, 0, 0, 0, 1},
};

/* What one name in the export says. */
struct piece {
    enum platform platform;
    const char *person; /* the same for all of a person's pieces, and for no one else's */
    bool is_late;
    struct item item;
};

struct roster {
    struct piece *pieces;
    size_t count;
    enum platform platform;
    char *metadata;
};

static void roster_free(struct roster *roster)
{
    free(roster->pieces);
    free(roster->metadata);
}

/*
 * Reads a name in the first form that fits. If `only` is given, other platforms' forms are not
 * tried.
 */
static struct piece read_piece(const char *folder, const char *raw_name, const enum platform *only)
{
    const char *name = readable_name(raw_name), *parts[MAX_GROUPS] = {""};
    regmatch_t groups[MAX_GROUPS];
    const struct form *form = forms;
    while ((only && form->platform && form->platform != *only) ||
           !name_matches(name, form->pattern, groups))
        form++;
    for (size_t i = 1; i < MAX_GROUPS; i++)
        parts[i] = group_text(name, groups[i]);

    struct piece piece = {
        .platform = form->platform,
        .person = form->id ? format_text("%s (%s)", parts[form->name], parts[form->id])
                           : parts[form->name],
        .is_late = form->late,
        .item.path = format_text("%s/%s", folder, raw_name),
    };
    piece.item.name = !form->platform && is_folder(piece.item.path) ? "" : parts[form->file];
    for (const char *digit = parts[form->order]; *digit; digit++)
        if (isdigit((unsigned char)*digit))
            piece.item.order = 10 * piece.item.order + (uint64_t)(*digit - '0');
    return piece;
}

static struct roster read_pieces(const char *folder, const char *const *skipped,
                                 const enum platform *only)
{
    struct roster roster = {0};
    struct texts names = names_in(folder);
    size_t votes[PLATFORM_COUNT] = {0};
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        const char *path = format_text("%s/%s", folder, name);
        if (strcmp(name, METADATA) == 0) {
            roster.metadata = read_file(path, NULL);
        } else if (strcmp(path, skipped[0]) != 0 && strcmp(path, skipped[1]) != 0) {
            APPEND(roster.pieces, roster.count, read_piece(folder, name, only));
            votes[roster.pieces[roster.count - 1].platform]++;
        }
    }
    for (enum platform each = 0; each < PLATFORM_COUNT; each++)
        roster.platform =
            votes[each] >= votes[roster.platform] && votes[each] ? each : roster.platform;
    return roster;
}

/*
 * An export often has all its files inside one more folder. But if that folder is of no platform,
 * it may be the only student's.
 */
static struct roster read_roster(const char *folder, const char *const *skipped, bool is_unpacked)
{
    struct roster roster = read_pieces(folder, skipped, NULL);
    const enum platform platform = roster.platform;
    const char *only_path = roster.count == 1 ? roster.pieces->item.path : NULL;
    roster_free(&roster);
    if (only_path && !platform && is_folder(only_path)) {
        struct roster inner = read_roster(only_path, skipped, false);
        if (is_unpacked || (inner.platform && inner.platform != HANDIN))
            return inner;
        roster_free(&inner);
    }
    const enum platform chosen = platform ? platform : HANDIN;
    return read_pieces(folder, skipped, &chosen);
}

/* ---- People ---- */

/* A person's pieces, the latest first. */
static int by_person(const void *a, const void *b)
{
    const struct piece *left = a, *right = b;
    const int order = strcmp(left->person, right->person);
    return order ? order : COMPARE(right->item.order, left->item.order);
}

/* Blackboard's receipt starts "Name: Ann Lee (alee)". A file's name has only ASSIGNMENT_alee. */
static const char *blackboard_label(const struct roster *roster, const struct piece *first,
                                    size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *receipt =
            strcmp(first[i].item.name, ".txt") == 0 ? read_file(first[i].item.path, NULL) : NULL;
        regmatch_t groups[MAX_GROUPS];
        const char *name = NULL;
        if (receipt && name_matches(receipt, "^[^:\n]*Name: *([^\r\n]+\\))", groups))
            name = group_text(receipt, groups[1]);
        free(receipt);
        if (name)
            return name;
    }
    const char *user = strrchr(first->person, '_');
    size_t shared = user ? (size_t)(user - first->person) + 1 : 0;
    for (size_t i = 0; i < roster->count; i++) {
        const struct piece *other = &roster->pieces[i];
        while (other->platform && shared &&
               (first->person[shared - 1] != '_' ||
                strncmp(first->person, other->person, shared) != 0))
            shared--;
    }
    return first->person + shared;
}

static struct texts labels_of(const struct roster *roster, const struct piece *first, size_t count)
{
    struct texts labels = {0};
    if (first->platform == GRADESCOPE && roster->metadata)
        labels = submitters_of(roster->metadata, first->person);
    if (!labels.count)
        texts_add(&labels, first->platform == BLACKBOARD ? blackboard_label(roster, first, count)
                                                         : first->person);
    return labels;
}

/* Each member of a group gets a row. Returns how many rows there are now. */
static size_t write_rows(const struct roster *roster, const struct piece *first, size_t count,
                         const char *rows, size_t number)
{
    struct item *items = new_array(count, sizeof *items);
    size_t item_count = 0;
    bool is_late = false;
    for (size_t i = 0; i < count; i++) {
        const struct piece *piece = &first[i];
        is_late |= piece->is_late;
        if (piece->platform != BLACKBOARD ||
            (piece->item.order == first->item.order && strcmp(piece->item.name, ".txt") != 0))
            items[item_count++] = piece->item;
    }
    struct texts labels = labels_of(roster, first, count);
    for (size_t i = 0; i < labels.count; i++) {
        char *row = format_text("%s/%zu", rows, ++number);
        mkdir(row, 0700);
        submission_find(items, item_count, row);
        write_part(row, "late", is_late ? "late" : "");
        write_part(row, "group", first->person);
        if (first->platform == GRADESCOPE && strcmp(labels.items[i], first->person) == 0)
            write_part(row, "doubt", METADATA " does not say whose this is.");
        write_part(row, "label", labels.items[i]);
    }
    free(items);
    return number;
}

struct roster_summary roster_write(const char *source, const char *rows, const char *const *skipped)
{
    char *unpacked = format_text("%s/export", rows);
    const bool is_packed = !is_folder(source);
    const char *problem = is_packed ? archive_unpack(source, unpacked, EXPORT_LIMITS) : NULL;
    if (problem)
        return (struct roster_summary){.problem = format_text("%s %s.", source, problem)};
    struct roster roster = read_roster(is_packed ? unpacked : source, skipped, is_packed);
    if (roster.count)
        qsort(roster.pieces, roster.count, sizeof *roster.pieces, by_person);
    struct roster_summary summary = {.layout = platform_names[roster.platform]};
    for (size_t i = 0, count, number = 0; i < roster.count; i += count) {
        const struct piece *first = &roster.pieces[i];
        for (count = 1;
             i + count < roster.count && strcmp(first[count].person, first->person) == 0;)
            count++;
        if (roster.platform && !first->platform && !is_folder(first->item.path) &&
            !name_matches(first->person, "\\.c(\\.txt)?$|" ARCHIVE_NAME, NULL))
            texts_add(&summary.strays, first->person);
        else
            number = write_rows(&roster, first, count, rows, number);
    }
    roster_free(&roster);
    return summary;
}
