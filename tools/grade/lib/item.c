/* item.c - Opens every folder and archive of an item, and reads each file that may be C. */
#include "tools/grade/lib/item.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/unpacking.h"

#define STUDENT_LIMITS ((struct archive_limits){.mib = 100, .files = 20000})
#define MOST_ARCHIVES 20

bool is_named_like_mm(const char *name)
{
    return name_matches(name,
                        "(^|[^a-z])mm([- _(]*[0-9][-0-9a-f]*\\)?|[- _]*copy[ "
                        "0-9]*)?(\\.c|\\.c\\.c|\\.c\\.txt|\\.txt)$",
                        NULL);
}

void search_learn_starters(struct search *search, const char *list)
{
    char *text = read_file(list, NULL), *end = text;
    if (!text)
        die("%s cannot be read", list);
    for (uint64_t code; (code = strtoull(end, &end, 16)) != 0;)
        APPEND(search->starters, search->starter_count, code);
    free(text);
}

struct walk {
    struct search *search;
    struct item *item;
    size_t archives; /* of this item */
};

static void look_at(struct walk *walk, const char *path, const char *inside);

/*
 * Students often pack our whole handout. Its build/ and tools/build/ hold allocators that are not
 * theirs.
 */
static bool is_our_build_folder(const char *folder)
{
    return strcmp(file_name(folder), "build") == 0 &&
           (is_folder(format_text("%s/mm", folder)) || is_folder(format_text("%s/probes", folder)));
}

static void look_inside(struct walk *walk, const char *folder, const char *inside)
{
    if (*inside && is_our_build_folder(folder))
        return;
    const struct texts names = names_in(folder);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = readable_name(names.items[i]);
        if (!name_matches(name, "^(\\.|malloclab-grader$|autograde\\.tar$)", NULL))
            look_at(walk, format_text("%s/%s", folder, names.items[i]),
                    format_text("%s/%s", inside, name));
    }
}

static void open_archive(struct walk *walk, const char *path, const char *inside)
{
    const char *folder =
        format_text("%s/archive-%zu", walk->search->work, ++walk->search->archives);
    const char *problem = ++walk->archives > MOST_ARCHIVES
                              ? "is one archive too many"
                              : archive_unpack(path, folder, STUDENT_LIMITS);
    if (!problem) {
        look_inside(walk, folder, inside);
    } else if (!walk->item->trouble) {
        walk->item->trouble_inside = inside;
        walk->item->trouble = problem;
    }
}

static void look_at_file(struct walk *walk, const char *path, const char *inside, time_t time)
{
    const char *name = *inside ? file_name(inside) : walk->item->name;
    struct candidate found = {.path = path, .inside = inside, .time = time};
    if (is_content_wanted(name))
        found.outline = outline_of_file(path);
    for (size_t i = 0; i < walk->search->starter_count; i++)
        found.is_starter |= found.outline.code == walk->search->starters[i];
    if (found.outline.is_allocator || is_named_like_mm(name) ||
        (!*inside && name_matches(name, "\\.c(\\.txt)?$", NULL)))
        APPEND(walk->item->candidates, walk->item->count, found);
    else
        texts_add(&walk->item->others, inside);
}

/* Links inside an item are not followed, so that no one can borrow a file from outside. */
static void look_at(struct walk *walk, const char *path, const char *inside)
{
    struct stat status;
    const bool exists = (*inside ? lstat : stat)(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        look_inside(walk, path, inside);
    else if (!exists || !S_ISREG(status.st_mode))
        texts_add(&walk->item->others, inside);
    else if (name_matches(*inside ? inside : walk->item->name, ARCHIVE_NAME, NULL))
        open_archive(walk, path, inside);
    else
        look_at_file(walk, path, inside, status.st_mtime);
}

struct item item_search(struct search *search, const char *path, const char *name)
{
    struct item item = {.path = path, .name = name};
    look_at(&(struct walk){.search = search, .item = &item}, path, "");
    return item;
}

void item_free(struct item *item)
{
    free(item->candidates);
}

bool item_has_work(const struct item *item)
{
    for (size_t i = 0; i < item->count; i++)
        if (item->candidates[i].outline.is_allocator && !item->candidates[i].is_starter)
            return true;
    return false;
}
