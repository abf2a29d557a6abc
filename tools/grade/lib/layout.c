/* layout.c - How each platform names its files, and the tests that a guess must pass. */
#include "tools/grade/lib/layout.h"

#include <ctype.h>
#include <regex.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/names.h"

static const struct {
    const char *name, *title;
    bool is_easily_mistaken; /* instructors' own names can have its form */
} layouts[LAYOUT_COUNT] = {
    [LAYOUT_PLAIN] = {"plain", "one file or folder for each student", false},
    [LAYOUT_MOODLE] = {"moodle", "Moodle", false},
    [LAYOUT_BLACKBOARD] = {"blackboard", "Blackboard", false},
    [LAYOUT_BRIGHTSPACE] = {"brightspace", "Brightspace", false},
    [LAYOUT_GRADESCOPE] = {"gradescope", "Gradescope", false},
    [LAYOUT_AUTOLAB] = {"autolab", "Autolab", false},
    [LAYOUT_CANVAS] = {"canvas", "Canvas", true},
    [LAYOUT_HANDIN] = {"handin", "make handin", true},
};

/* Canvas joins words with _. A group's name can have a small number among them. */
#define WORD "[^_]*[^_0-9][^_]*"
#define CANVAS_NAME "(" WORD "(_" WORD ")*)"
#define CANVAS_GROUP "((" WORD "|[0-9]{1,2})(_" WORD "|_[0-9]{1,2})*)"

/* The first form that fits is taken. The numbers are groups of the pattern, or 0 for none. */
static const struct form {
    enum layout layout;
    const char *pattern;
    size_t name, id, late, attempt, file, common;
} forms[] = {
    {LAYOUT_MOODLE, "^(.+)_([0-9]+)_assignsubmission_[a-z]+_?(.*)$", .name = 1, .id = 2, .file = 3},
    {LAYOUT_BLACKBOARD, "^(.+)_([^_]+)_([0-9]{4}(-[0-9]{2}){5})_?(.*)$", .name = 1, .common = 2,
     .attempt = 3, .file = 5},
    {LAYOUT_BRIGHTSPACE,
     "^([0-9]+)-[0-9]+ - (.+) - ([a-z]{3,} [0-9]{1,2}, [0-9]{4} [0-9]{3,4} [AP]M)( - (.+))?$",
     .id = 1, .name = 2, .attempt = 3, .file = 5},
    {LAYOUT_GRADESCOPE, "^(submission_[0-9]+)$", .name = 1, .file = 1},
    {LAYOUT_AUTOLAB, "^((.+@[^_]+)_([0-9]+)_.+)$", .name = 2, .attempt = 3, .file = 1},
    {LAYOUT_CANVAS, "^(LATE_)?(anon)_([a-z0-9]+)_([0-9]+_(.+))$", .late = 1, .name = 2, .id = 3,
     .file = 5},
    {LAYOUT_CANVAS, "^(LATE_)?(anon)_([a-z0-9]+)_((text|link)\\.html)$", .late = 1, .name = 2,
     .id = 3, .file = 4},
    {LAYOUT_CANVAS, "^" CANVAS_GROUP "_(LATE)_([0-9]+)_[0-9]+_(.+)$", .name = 1, .late = 4, .id = 5,
     .file = 6},
    {LAYOUT_CANVAS, "^" CANVAS_GROUP "_([0-9]{3,})_[0-9]+_(.+)$", .name = 1, .id = 4, .file = 5},
    {LAYOUT_CANVAS, "^" CANVAS_NAME "_([0-9]+)_[0-9]+_(.+)$", .name = 1, .id = 3, .file = 4},
    {LAYOUT_CANVAS, "^(.+)_(LATE)_([0-9]+)_((text|link)\\.html)$", .name = 1, .late = 2, .id = 3,
     .file = 4},
    {LAYOUT_CANVAS, "^(.+)_([0-9]+)_((text|link)\\.html)$", .name = 1, .id = 2, .file = 3},
    {LAYOUT_HANDIN, "^((.+)-(0|[1-9][0-9]{0,2})-mm\\.c)$", .name = 2, .attempt = 3, .file = 1},
    {LAYOUT_PLAIN, "^(.+)$", .name = 1, .file = 1},
};

/* ---- One name ---- */

static uint64_t digits_of(const char *text)
{
    uint64_t number = 0;
    for (; *text; text++)
        if (isdigit((unsigned char)*text))
            number = 10 * number + (uint64_t)(*text - '0');
    return number;
}

/* "Sep 24, 2024 926 PM" becomes 202409242126. */
static uint64_t brightspace_time(const char *text)
{
    static const char months[] = "JanFebMarAprMayJunJulAugSepOctNovDec";
    uint64_t month = 1;
    while (month < 12 && strncasecmp(text, months + 3 * (month - 1), 3) != 0)
        month++;
    char *at = strchr(text, ' ');
    const uint64_t day = strtoull(at, &at, 10), year = strtoull(at + 1, &at, 10);
    const uint64_t clock = strtoull(at, &at, 10) % 1200;
    return ((year * 100 + month) * 100 + day) * 10000 + clock +
           (toupper((unsigned char)at[1]) == 'P' ? 1200 : 0);
}

struct piece read_piece(const struct item *item, enum layout layout)
{
    const char *parts[MAX_GROUPS] = {""};
    regmatch_t groups[MAX_GROUPS];
    const struct form *form = forms;
    while ((form->layout && form->layout != layout) ||
           !name_matches(item->name, form->pattern, groups))
        form++;
    for (size_t i = 1; i < MAX_GROUPS; i++)
        parts[i] = group_text(item->name, groups[i]);
    return (struct piece){
        .item = item,
        .layout = form->layout,
        .name = parts[form->name],
        .id = parts[form->id],
        .person = form->id ? format_text("%s (%s)", parts[form->name], parts[form->id])
                           : parts[form->name],
        .file = !form->layout && is_folder(item->path) ? "" : parts[form->file],
        .common = parts[form->common],
        .attempt = form->layout == LAYOUT_BRIGHTSPACE ? brightspace_time(parts[form->attempt])
                                                      : digits_of(parts[form->attempt]),
        .is_late = *parts[form->late],
    };
}

bool is_stray(const struct piece *piece)
{
    const struct item *item = piece->item;
    const bool is_one_file = item->others.count == 1 && !*item->others.items[0];
    return !piece->layout && is_one_file;
}

/* ---- The whole class ---- */

static int by_text(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static size_t count_distinct(struct texts *texts)
{
    size_t count = 0;
    if (texts->count)
        qsort(texts->items, texts->count, sizeof *texts->items, by_text);
    for (size_t i = 0; i < texts->count; i++)
        count += !i || strcmp(texts->items[i], texts->items[i - 1]) != 0;
    return count;
}

/*
 * Most names must have the layout's form, and the rest get rows of their own. A wrong guess turns
 * many people into a few, so a class must also have at least as many people as each has allocators.
 */
static bool fits(enum layout layout, const struct item *items, size_t count)
{
    size_t matches = 0, misses = 0;
    struct texts authors = {0}, common = {0};
    for (size_t i = 0; i < count; i++) {
        const struct piece piece = read_piece(&items[i], layout);
        misses += !piece.layout && !is_stray(&piece);
        if (!piece.layout)
            continue;
        matches++;
        texts_add(&common, piece.common);
        texts_add(&authors, item_has_work(&items[i]) ? piece.person : NULL);
    }
    const size_t people = count_distinct(&authors);
    return matches > misses && count_distinct(&common) == 1 &&
           (!layouts[layout].is_easily_mistaken || authors.count <= people * people);
}

enum layout guess_layout(const struct item *items, size_t count)
{
    for (enum layout each = LAYOUT_PLAIN + 1; each < LAYOUT_COUNT; each++)
        if (fits(each, items, count))
            return each;
    return LAYOUT_PLAIN;
}

/* ---- Names of layouts ---- */

const char *layout_title(enum layout layout)
{
    return layouts[layout].title;
}

enum layout layout_named(const char *name)
{
    enum layout layout = LAYOUT_PLAIN;
    while (layout < LAYOUT_COUNT && strcasecmp(name, layouts[layout].name) != 0)
        layout++;
    return layout;
}

const char *layout_names(void)
{
    struct texts names = {0};
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        texts_add(&names, layouts[i].name);
    return texts_join(&names, ", ", SIZE_MAX);
}
