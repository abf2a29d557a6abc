/* layout.c - How each platform names its files. */
#include "tools/grade/lib/layout.h"

#include <ctype.h>
#include <regex.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/names.h"

static const struct {
    const char *name, *title;
} layouts[LAYOUT_COUNT] = {
    [LAYOUT_PLAIN] = {"plain", "one file or folder for each student"},
    [LAYOUT_MOODLE] = {"moodle", "Moodle"},
    [LAYOUT_BLACKBOARD] = {"blackboard", "Blackboard"},
    [LAYOUT_BRIGHTSPACE] = {"brightspace", "Brightspace"},
    [LAYOUT_GRADESCOPE] = {"gradescope", "Gradescope"},
    [LAYOUT_AUTOLAB] = {"autolab", "Autolab"},
    [LAYOUT_CANVAS] = {"canvas", "Canvas"},
    [LAYOUT_HANDIN] = {"handin", "make handin"},
    [LAYOUT_FILES] = {"files", "one allocator file for each student"},
};

/* Canvas joins words with _. A group's name can have small numbers among them, or be a number. */
#define WORD "[^_]*[^_0-9][^_]*"
#define CANVAS_NAME "(" WORD "(_" WORD ")*)"
#define CANVAS_GROUP "((" WORD "|[0-9]+)(_" WORD "|_[0-9]{1,2})*)"

#define ADDRESS "(.+@[^_]+)"
#define VERSION "(0|[1-9][0-9]{0,2})"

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
    {LAYOUT_AUTOLAB, "^(" ADDRESS "_" VERSION "_(.+))$", .name = 2, .attempt = 3, .file = 1,
     .common = 4},
    {LAYOUT_AUTOLAB, "^(" VERSION "_" ADDRESS "_([^_]+_[^_]+))$", .name = 3, .attempt = 2,
     .file = 1, .common = 4},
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
    {LAYOUT_HANDIN, "^((.+)-" VERSION "-mm\\.c)$", .name = 2, .attempt = 3, .file = 1},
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

/* Autolab's older storage has the address twice. */
static const char *said_once(const char *name)
{
    const size_t half = strlen(name) / 2;
    const bool is_twice = name[half] == '_' && strlen(name + half + 1) == half &&
                          strncmp(name, name + half + 1, half) == 0;
    return is_twice ? name + half + 1 : name;
}

struct piece read_piece(struct item *item, enum layout layout)
{
    const char *parts[MAX_GROUPS] = {""};
    regmatch_t groups[MAX_GROUPS];
    const struct form *form = forms;
    while ((form->layout && form->layout != layout) ||
           !name_matches(item->name, form->pattern, groups))
        form++;
    for (size_t i = 1; i < MAX_GROUPS; i++)
        parts[i] = group_text(item->name, groups[i]);
    if (form->layout == LAYOUT_AUTOLAB)
        parts[form->name] = said_once(parts[form->name]);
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

/* The names without the form get rows of their own. An index or a list of marks does not count. */
static bool fits(enum layout layout, struct item *items, size_t count)
{
    size_t matches = 0, misses = 0;
    const char *common = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct piece piece = read_piece(&items[i], layout);
        if (!piece.layout) {
            misses += is_folder(items[i].path) || is_named_like_work(items[i].name);
            continue;
        }
        matches++;
        /* Blackboard's form has the word "attempt", in the site's language. */
        if (layout == LAYOUT_BLACKBOARD && common && strcmp(common, piece.common) != 0)
            return false;
        common = piece.common;
    }
    return matches > misses;
}

enum layout guess_layout(struct item *items, size_t count)
{
    for (enum layout each = LAYOUT_PLAIN + 1; each < LAYOUT_FILES; each++)
        if (fits(each, items, count))
            return each;
    return LAYOUT_PLAIN;
}

/* ---- Names of layouts ---- */

const char *layout_title(enum layout layout)
{
    return layouts[layout].title;
}

const char *layout_name(enum layout layout)
{
    return layouts[layout].name;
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
