/* item.c - Opens every folder and archive of an item, and reads each file that may be C. */
#include "tools/grade/lib/item.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/unpacking.h"

#define C_FILE_NAME "\\.c(\\.txt)?$"

bool is_named_like_mm(const char *name)
{
    return name_matches(name,
                        "(^|[^a-z])mm([- _(]*[0-9][-0-9a-f]*\\)?|[- _]*copy[ "
                        "0-9]*)?(\\.c|\\.c\\.c|\\.c\\.txt|\\.txt)$",
                        NULL);
}

bool is_named_like_work(const char *name)
{
    return is_named_like_mm(name) || name_matches(name, C_FILE_NAME, NULL) || is_archive_name(name);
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

static struct unpacked file_at(const struct search *search, const char *path)
{
    const bool is_unpacked = starts_with(path, search->work) && path[strlen(search->work)] == '/';
    return is_unpacked ? read_unpacked(path) : (struct unpacked){.name = file_name(path)};
}

const char *name_at(const struct search *search, const char *path)
{
    return file_at(search, path).name;
}

struct walk {
    struct search *search;
    struct item *item;
    struct allowance *allowance; /* or NULL */
    bool is_in_archive;          /* Its files were counted when it was unpacked. */
};

static void look_at(struct walk walk, const char *path, const char *inside);

static void note_trouble(struct walk walk, const char *inside, const char *why)
{
    APPEND(walk.item->troubles, walk.item->trouble_count, (struct trouble){inside, why});
}

/* That matters only if it may hold the student's work. */
static void note_unopened(struct walk walk, const char *inside, const char *why)
{
    if (is_named_like_work(*inside ? file_name(inside) : walk.item->name))
        note_trouble(walk, inside, why);
    else
        texts_add(&walk.item->others, inside);
}

/*
 * Students often pack our whole handout. Its build/ and tools/build/ hold allocators that are not
 * theirs.
 */
static bool is_our_build_folder(const char *folder)
{
    return strcmp(file_name(folder), "build") == 0 &&
           (is_folder(format_text("%s/mm", folder)) || is_folder(format_text("%s/probes", folder)));
}

static void look_inside(struct walk walk, const char *folder, const char *inside)
{
    struct texts names = {0};
    if (*inside && is_our_build_folder(folder))
        return;
    if (!list_names(folder, &names))
        note_trouble(walk, inside, format_text("cannot be opened: %s", strerror(errno)));
    for (size_t i = 0; i < names.count; i++) {
        const char *path = format_text("%s/%s", folder, names.items[i]);
        const struct unpacked file = file_at(walk.search, path);
        const char *name = readable_name(file.name);
        if (file.trouble && !*name) /* It stands for the whole folder. */
            note_trouble(walk, inside, file.trouble);
        else if (!name_matches(name, "^(\\.|malloclab-grader$|autograde\\.tar$)", NULL))
            look_at(walk, path, format_text("%s/%s", inside, name));
    }
}

static void open_archive(struct walk walk, const char *path, const char *inside)
{
    struct allowance own = STUDENT_ALLOWANCE;
    walk.allowance = walk.allowance ? walk.allowance : &own;
    walk.is_in_archive = true;
    const char *folder = format_text("%s/archive-%zu", walk.search->work, ++walk.search->archives);
    const char *problem =
        archive_unpack(path, (struct unpacking){.folder = folder, .allowance = walk.allowance});
    if (problem)
        note_trouble(walk, inside, problem);
    else
        look_inside(walk, folder, inside);
}

static void look_at_file(struct walk walk, const char *path, const char *inside,
                         const struct stat *status)
{
    const char *name = *inside ? file_name(inside) : walk.item->name;
    struct candidate found = {.path = path, .inside = inside, .time = status->st_mtime};
    const uint64_t size = (uint64_t)status->st_size;
    if (is_content_wanted(name, size)) {
        if (walk.allowance && !walk.is_in_archive && !allow_file(walk.allowance, size)) {
            note_unopened(walk, inside, too_large_for(walk.allowance));
            return;
        }
        found.outline = outline_of_file(path);
    }
    for (size_t i = 0; i < walk.search->starter_count; i++)
        found.is_starter |= found.outline.code == walk.search->starters[i];
    if (!found.outline.code && is_named_like_work(name))
        note_trouble(walk, inside, TOO_LARGE_FOR_SOURCE);
    else if (found.outline.is_allocator ||
             (*inside ? is_named_like_mm(name) : is_named_like_work(name)))
        APPEND(walk.item->candidates, walk.item->count, found);
    else
        texts_add(&walk.item->others, inside);
}

/* Links inside an item are not followed, so that no one can borrow a file from outside. */
static void look_at(struct walk walk, const char *path, const char *inside)
{
    struct stat status;
    const char *trouble = file_at(walk.search, path).trouble;
    if (trouble)
        note_unopened(walk, inside, trouble);
    else if ((*inside ? lstat : stat)(path, &status) != 0)
        note_trouble(walk, inside, format_text("cannot be opened: %s", strerror(errno)));
    else if (S_ISDIR(status.st_mode))
        look_inside(walk, path, inside);
    else if (is_folder(path))
        note_trouble(walk, inside, IS_A_LINK);
    else if (!S_ISREG(status.st_mode))
        note_unopened(walk, inside, S_ISLNK(status.st_mode) ? IS_A_LINK : "is not a plain file");
    else if (is_archive_name(*inside ? inside : walk.item->name))
        open_archive(walk, path, inside);
    else
        look_at_file(walk, path, inside, &status);
}

void item_search(struct item *item, struct search *search, struct allowance *allowance)
{
    look_at((struct walk){.search = search, .item = item, .allowance = allowance}, item->path, "");
}

void item_free(struct item *item)
{
    free(item->candidates);
    free(item->troubles);
}
