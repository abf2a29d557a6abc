/* roster.c - Opens an export, settles its layout, and makes a submission of each person's files. */
#include "tools/grade/lib/roster.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/alike.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/people.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/submission.h"
#include "tools/grade/lib/unpacking.h"

/* ---- The top level of an export ---- */

struct listing {
    struct item *items;
    size_t count;
    char *metadata;
    int error; /* errno, if it cannot be read */
};

static void listing_free(struct listing *listing)
{
    for (size_t i = 0; i < listing->count; i++)
        item_free(&listing->items[i]);
    free(listing->items);
    free(listing->metadata);
}

static void add_item(struct listing *listing, const struct search *search, const char *path)
{
    const char *name = converted_name(name_at(search, path), search->charset);
    if (!listing->metadata && strcmp(name, GRADESCOPE_METADATA) == 0)
        listing->metadata = read_file(path, NULL);
    else
        APPEND(listing->items, listing->count, (struct item){.path = path, .name = name});
}

static struct listing list_items(const char *folder, const struct search *search,
                                 const struct texts *skipped)
{
    struct texts names = {0};
    struct listing listing = {.error = list_names(folder, &names) ? 0 : errno};
    for (size_t i = 0; i < names.count; i++) {
        const char *path = format_text("%s/%s", folder, names.items[i]);
        bool is_skipped = false;
        for (size_t j = 0; j < skipped->count; j++)
            is_skipped |= is_same_file(path, skipped->items[j]);
        if (!is_skipped)
            add_item(&listing, search, path);
    }
    return listing;
}

/*
 * An export often has all its files inside one more folder. But that folder may be the only
 * student's, unless it came from an archive or holds a platform's names.
 */
static struct listing list_export(const char *folder, bool is_unpacked, const struct search *search,
                                  const struct texts *skipped)
{
    struct listing outer = list_items(folder, search, skipped);
    if (outer.count != 1 || outer.metadata || !is_folder(outer.items->path) ||
        guess_layout(outer.items, 1) != LAYOUT_PLAIN)
        return outer;
    struct listing inner = list_export(outer.items->path, false, search, skipped);
    const enum layout layout = guess_layout(inner.items, inner.count);
    const bool is_wrapper = is_unpacked || (layout != LAYOUT_PLAIN && layout != LAYOUT_HANDIN);
    listing_free(is_wrapper ? &outer : &inner);
    return is_wrapper ? inner : outer;
}

/* ---- Submissions ---- */

struct reading {
    struct roster *roster;
    struct search *search;
    enum layout named; /* by the user, or LAYOUT_COUNT */
    struct census census;
};

static const char *in_utf8(const struct reading *reading, const char *name)
{
    name = converted_name(name, reading->search->charset);
    if (!is_utf8(name) && !reading->roster->odd_name)
        reading->roster->odd_name = readable_name(name);
    return readable_name(name);
}

/* From all the pieces of one person, whose items have been searched. */
static void add_submission(const struct reading *reading, struct piece *pieces, size_t count)
{
    struct roster *roster = reading->roster;
    const struct identity identity = identify(&reading->census, pieces, count);
    pieces->is_certain = identity.is_proved || pieces->layout == reading->named;
    struct submission submission = submission_of(pieces, count);
    submission.has_no_other_doubt &= pieces->layout == roster->layout;
    if (pieces->layout == LAYOUT_GRADESCOPE && !identity.is_proved) {
        submission.doubt = GRADESCOPE_METADATA " does not say whose this is.";
        submission.has_no_other_doubt = false;
    }
    submission.people = identity.people;
    submission.people_count = identity.count;
    for (struct person *person = identity.people; person < identity.people + identity.count;
         person++) {
        person->label = in_utf8(reading, person->label);
        person->name = in_utf8(reading, person->name);
        person->id = in_utf8(reading, person->id);
    }
    roster->people_count += identity.count;
    roster->file_count += count;
    APPEND(roster->submissions, roster->count, submission);
}

/*
 * A person's pieces, the latest first. A name that fits no form is never joined to one that does.
 */
static int by_person(const void *a, const void *b)
{
    const struct piece *left = a, *right = b;
    const int order = strcmp(left->person, right->person);
    if (order || left->layout != right->layout)
        return order ? order : COMPARE(left->layout, right->layout);
    return left->attempt != right->attempt ? COMPARE(right->attempt, left->attempt)
                                           : strcmp(left->item->name, right->item->name);
}

static bool have_one_owner(const struct piece *one, const struct piece *other)
{
    return one->layout == other->layout && strcmp(one->person, other->person) == 0;
}

/* The latest attempt comes first, so the earlier ones cannot use up its allowance. */
static void add_person(const struct reading *reading, struct piece *pieces, size_t count)
{
    struct allowance allowance = STUDENT_ALLOWANCE;
    for (size_t i = 0; i < count; i++)
        item_search(pieces[i].item, reading->search, &allowance);
    if (reading->roster->layout != LAYOUT_PLAIN && count == 1 && is_stray(pieces))
        texts_add(&reading->roster->strays, readable_name(pieces->person));
    else
        add_submission(reading, pieces, count);
}

static void sort_by_person(struct reading *reading, const struct listing *listing)
{
    const size_t total = listing->count;
    struct piece *pieces = new_array(total, sizeof *pieces);
    for (size_t i = 0; i < total; i++)
        pieces[i] = read_piece(&listing->items[i], reading->roster->layout);
    qsort(pieces, total, sizeof *pieces, by_person);
    reading->census = take_census(pieces, total, listing->metadata);
    for (size_t start = 0, end = 1; start < total; start = end++) {
        while (end < total && have_one_owner(&pieces[start], &pieces[end]))
            end++;
        add_person(reading, &pieces[start], end - start);
    }
    free(pieces);
}

/* `part` has one thing that was found in an item, at `inside`. That path names the row. */
static void add_part(const struct reading *reading, const struct item *item, struct item part,
                     const char *inside)
{
    part.name = item->name;
    struct piece piece = read_piece(&part, LAYOUT_PLAIN);
    piece.person = piece.name = format_text("%s%s", in_utf8(reading, item->name), inside);
    add_submission(reading, &piece, 1);
}

static void sort_by_file(const struct reading *reading, const struct listing *listing)
{
    for (struct item *item = listing->items; item < listing->items + listing->count; item++) {
        item_search(item, reading->search, NULL);
        for (struct candidate *each = item->candidates; each < item->candidates + item->count;
             each++)
            add_part(reading, item,
                     (struct item){.path = item->path, .candidates = each, .count = 1},
                     each->inside);
        for (struct trouble *each = item->troubles; each < item->troubles + item->trouble_count;
             each++)
            add_part(reading, item,
                     (struct item){.path = item->path, .troubles = each, .trouble_count = 1},
                     each->inside);
        if (item->count || item->trouble_count)
            continue;
        if (is_stray(&(struct piece){.item = item}))
            texts_add(&reading->roster->strays, readable_name(item->name));
        else
            add_part(reading, item, *item, "");
    }
}

/* A starter is often handed in beside the course's own examples, which are no one's work either. */
static void doubt_shared_choices(struct roster *roster)
{
    uint64_t *codes = new_array(roster->count, sizeof *codes);
    for (size_t i = 0; i < roster->count; i++)
        codes[i] = roster->submissions[i].code;
    struct alike *alike = find_alike(codes, roster->count);
    for (size_t i = 0; i < roster->count; i++) {
        struct submission *one = &roster->submissions[i];
        if (!one->is_beside_starter || alike[i].count == 1)
            continue;
        one->has_no_other_doubt = false;
        if (!*one->doubt)
            one->doubt =
                format_text("%s was graded in place of an untouched starter, but others have "
                            "the same file. It may be an example from the handout.",
                            one->file);
    }
    free(alike);
    free(codes);
}

struct roster roster_read(const char *source, enum layout layout, struct search *search,
                          const struct texts *skipped)
{
    struct roster roster = {0};
    struct listing listing = {0};
    if (is_folder(source)) {
        listing = list_export(source, false, search, skipped);
        roster.problem =
            listing.error ? format_text("cannot be read: %s", strerror(listing.error)) : NULL;
    } else if (!is_archive_name(source) &&
               (is_named_like_work(source) || outline_of_file(source).is_allocator)) {
        add_item(&listing, search, source);
    } else {
        struct allowance allowance = EXPORT_ALLOWANCE;
        const struct unpacking job = {.folder = format_text("%s/export", search->work),
                                      .allowance = &allowance,
                                      .has_students = true};
        roster.problem = archive_unpack(source, job);
        listing = list_export(job.folder, true, search, skipped);
    }
    if (roster.problem) {
        listing_free(&listing);
        return (struct roster){.problem = format_text("%s %s.", source, roster.problem)};
    }

    roster.layout = layout == LAYOUT_COUNT ? guess_layout(listing.items, listing.count) : layout;
    struct reading reading = {.roster = &roster, .search = search, .named = layout};
    if (layout == LAYOUT_FILES)
        sort_by_file(&reading, &listing);
    else
        sort_by_person(&reading, &listing);
    doubt_shared_choices(&roster);
    listing_free(&listing);
    return roster;
}

void roster_free(struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        free(roster->submissions[i].people);
    free(roster->submissions);
}

struct submission single_submission(const char *path, struct search *search)
{
    struct item item = {.path = path, .name = file_name(path)};
    struct allowance allowance = STUDENT_ALLOWANCE;
    item_search(&item, search, &allowance);
    const struct piece piece = {
        .item = &item, .person = "", .file = is_folder(path) ? "" : item.name, .is_certain = true};
    const struct submission submission = submission_of(&piece, 1);
    item_free(&item);
    return submission;
}
