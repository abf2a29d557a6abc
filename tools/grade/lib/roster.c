/* roster.c - Opens an export, settles its layout, and names the people of each submission. */
#include "tools/grade/lib/roster.h"

#include <regex.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/code_page.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/submission.h"
#include "tools/grade/lib/submitters.h"
#include "tools/grade/lib/unpacking.h"

#define EXPORT_LIMITS ((struct archive_limits){.mib = 16384, .files = 1000000})
#define METADATA "submission_metadata.yml"

/* The top level of an export. */
struct listing {
    struct item *items;
    size_t count;
    char *metadata;
};

static void listing_free(struct listing *listing)
{
    for (size_t i = 0; i < listing->count; i++)
        item_free(&listing->items[i]);
    free(listing->items);
    free(listing->metadata);
}

static struct texts names_not_skipped(const char *folder, const struct texts *skipped)
{
    const struct texts all = names_in(folder);
    struct texts names = {0};
    for (size_t i = 0; i < all.count; i++) {
        bool is_skipped = false;
        for (size_t j = 0; j < skipped->count; j++)
            is_skipped |=
                is_same_file(format_text("%s/%s", folder, all.items[i]), skipped->items[j]);
        texts_add(&names, is_skipped ? NULL : all.items[i]);
    }
    return names;
}

static struct listing list_items(const char *folder, const struct texts *names,
                                 struct search *search)
{
    struct listing listing = {0};
    const char *code_page = code_page_of(names);
    for (size_t i = 0; i < names->count; i++) {
        const char *path = format_text("%s/%s", folder, names->items[i]);
        if (strcmp(names->items[i], METADATA) == 0)
            listing.metadata = read_file(path, NULL);
        else
            APPEND(listing.items, listing.count,
                   item_search(search, path, readable_name_in(names->items[i], code_page)));
    }
    return listing;
}

/*
 * An export often has all its files inside one more folder. But that folder may be the only
 * student's, unless it came from an archive or holds a platform's names.
 */
static struct listing list_export(const char *folder, bool is_unpacked, struct search *search,
                                  const struct texts *skipped)
{
    const struct texts names = names_not_skipped(folder, skipped);
    const char *only = names.count == 1 ? format_text("%s/%s", folder, names.items[0]) : NULL;
    if (only && is_folder(only) &&
        guess_layout(&(struct item){.path = only, .name = readable_name(names.items[0])}, 1) ==
            LAYOUT_PLAIN) {
        struct listing inner = list_export(only, false, search, skipped);
        const enum layout layout = guess_layout(inner.items, inner.count);
        if (is_unpacked || (layout != LAYOUT_PLAIN && layout != LAYOUT_HANDIN))
            return inner;
        listing_free(&inner);
    }
    return list_items(folder, &names, search);
}

/* ---- People ---- */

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

struct pieces {
    struct piece *all;
    size_t count;
};

/* A file's name has ASSIGNMENT_USER. The assignment is the start that all names share. */
static const char *blackboard_user(const struct pieces *pieces, const struct piece *first)
{
    const char *user = strrchr(first->person, '_');
    size_t shared = user ? (size_t)(user - first->person) + 1 : 0;
    for (size_t i = 0; i < pieces->count; i++) {
        const struct piece *other = &pieces->all[i];
        while (other->layout && shared &&
               (first->person[shared - 1] != '_' ||
                strncmp(first->person, other->person, shared) != 0))
            shared--;
    }
    return first->person + shared;
}

/* The receipt starts "Name: Ann Lee (alee)", in the site's language. */
static struct person blackboard_person(const struct pieces *pieces, const struct piece *first,
                                       size_t count)
{
    const char *user = blackboard_user(pieces, first);
    struct person person = {.label = user, .name = "", .id = user};
    for (size_t i = 0; i < count && !*person.name; i++) {
        char *receipt =
            strcmp(first[i].file, ".txt") == 0 ? read_file(first[i].item->path, NULL) : NULL;
        regmatch_t groups[MAX_GROUPS];
        if (receipt &&
            name_matches(receipt, "^[^:\n]*(:|：) *(([^\r\n]*[^ \r\n]) *\\(([^\r\n]+)\\))", groups))
            person = (struct person){.label = readable_name(group_text(receipt, groups[2])),
                                     .name = readable_name(group_text(receipt, groups[3])),
                                     .id = readable_name(group_text(receipt, groups[4]))};
        free(receipt);
    }
    return person;
}

static void name_people(struct submission *submission, const struct pieces *pieces,
                        const struct piece *first, size_t count, const char *metadata)
{
    if (first->layout == LAYOUT_GRADESCOPE && metadata)
        add_submitters(submission, metadata);
    if (submission->people_count)
        return;
    struct person person = {.label = first->person, .name = first->name, .id = first->id};
    if (first->layout == LAYOUT_BLACKBOARD)
        person = blackboard_person(pieces, first, count);
    if (first->layout == LAYOUT_AUTOLAB)
        person = (struct person){.label = first->person, .name = "", .id = first->name};
    if (first->layout == LAYOUT_GRADESCOPE)
        submission->doubt = METADATA " does not say whose this is.";
    APPEND(submission->people, submission->people_count, person);
}

/* A starter is often handed in beside the course's own examples, which are no one's work either. */
static void doubt_shared_choices(struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++) {
        struct submission *one = &roster->submissions[i];
        for (size_t j = 0; one->is_beside_starter && !*one->doubt && j < roster->count; j++)
            if (j != i && roster->submissions[j].code == one->code)
                one->doubt =
                    format_text("%s was graded in place of an untouched starter, but others have "
                                "the same file. It may be an example from the handout.",
                                one->file);
    }
}

static void sort_by_person(struct roster *roster, const struct listing *listing)
{
    struct pieces pieces = {0};
    for (size_t i = 0; i < listing->count; i++) {
        const struct piece piece = read_piece(&listing->items[i], roster->layout);
        if (roster->layout != LAYOUT_PLAIN && is_stray(&piece))
            texts_add(&roster->strays, piece.person);
        else
            APPEND(pieces.all, pieces.count, piece);
    }
    if (pieces.count)
        qsort(pieces.all, pieces.count, sizeof *pieces.all, by_person);
    for (size_t i = 0, count; i < pieces.count; i += count) {
        const struct piece *first = &pieces.all[i];
        for (count = 1; i + count < pieces.count && first->layout && first[count].layout &&
                        strcmp(first[count].person, first->person) == 0;)
            count++;
        struct submission submission = submission_of(first, count);
        name_people(&submission, &pieces, first, count, listing->metadata);
        roster->people_count += submission.people_count;
        APPEND(roster->submissions, roster->count, submission);
    }
    roster->file_count = pieces.count;
    free(pieces.all);
}

struct roster roster_read(const char *source, enum layout layout, struct search *search,
                          const struct texts *skipped)
{
    const char *unpacked = format_text("%s/export", search->work);
    const bool is_packed = !is_folder(source);
    const char *problem = is_packed ? archive_unpack(source, unpacked, EXPORT_LIMITS) : NULL;
    if (problem)
        return (struct roster){.problem = format_text("%s %s.", source, problem)};
    struct listing listing = list_export(is_packed ? unpacked : source, is_packed, search, skipped);
    struct roster roster = {
        .layout = layout == LAYOUT_COUNT ? guess_layout(listing.items, listing.count) : layout};
    sort_by_person(&roster, &listing);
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
    struct item item = item_search(search, path, readable_name(file_name(path)));
    const struct piece piece = {
        .item = &item, .person = "", .file = is_folder(path) ? "" : item.name};
    const struct submission submission = submission_of(&piece, 1);
    item_free(&item);
    return submission;
}
