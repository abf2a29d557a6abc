/* submission.c - Finds the allocator among one person's files, as people hand it in. */
#include "tools/grade/lib/submission.h"

#include <errno.h>
#include <regex.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "tools/grade/lib/archive.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/unpacking.h"

#define STUDENT_LIMITS ((struct archive_limits){.mib = 100, .files = 20000})
#define MOST_ARCHIVES 20
#define SOURCE_MIB 4
#define NAMES_SHOWN 5

/* Browsers and Canvas number the copies of a file. `make handin` and Autolab number versions. */
#define USUAL_NAME "^mm( ?\\([0-9]+\\)|-[0-9]+)?\\.c$"
#define VERSION_NAME "[-_]([0-9]+)[-_]mm\\.c$"
#define OTHER_NAME \
    "(^|[^a-z])mm([- _]*\\(?[0-9]+\\)?|[- _]*copy[ 0-9]*)?(\\.c|\\.c\\.c|\\.c\\.txt|\\.txt)$"

enum likeness { LIKE_USUAL, LIKE_OTHER, LIKE_ANY_C_FILE };

struct candidate {
    const char *path, *shown;
    enum likeness likeness;
    uint64_t order, version;
    struct stat status;
};

struct search {
    const char *row;
    struct candidate *candidates;
    size_t count, archives;
    struct texts others;    /* files that are no allocator */
    const char *trouble;    /* with the latest archive that cannot be opened */
    uint64_t trouble_order; /* of its item */
};

static void write_bytes(const char *row, const char *name, const char *bytes, size_t size)
{
    const char *path = format_text("%s/%s", row, name);
    FILE *out = fopen(path, "wb");
    if (!out || fwrite(bytes, 1, size, out) != size || fclose(out) != 0)
        die("%s: cannot write: %s", path, strerror(errno));
}

void write_part(const char *row, const char *name, const char *text)
{
    write_bytes(row, name, text, strlen(text));
}

/* ---- Gathering ---- */

static void look_at(struct search *search, const char *path, const char *shown, uint64_t order,
                    bool is_item);

static void look_inside(struct search *search, const char *folder, const char *shown,
                        uint64_t order)
{
    struct texts names = names_in(folder);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = readable_name(names.items[i]);
        if (!name_matches(name, "^(\\.|malloclab-grader$|autograde\\.tar$)", NULL))
            look_at(search, format_text("%s/%s", folder, names.items[i]),
                    format_text("%s%s%s", shown, *shown ? "/" : "", name), order, false);
    }
}

static void open_archive(struct search *search, const char *path, const char *shown, uint64_t order)
{
    char *folder = format_text("%s/archive-%zu", search->row, ++search->archives);
    const char *problem = search->archives > MOST_ARCHIVES
                              ? "is one archive too many"
                              : archive_unpack(path, folder, STUDENT_LIMITS);
    if (!problem) {
        look_inside(search, folder, shown, order);
    } else if (!search->trouble || order > search->trouble_order) {
        search->trouble = format_text("%s %s.", shown, problem);
        search->trouble_order = order;
    }
}

/* Links inside an item are not followed, so that no one can borrow a file from outside. */
static void look_at(struct search *search, const char *path, const char *shown, uint64_t order,
                    bool is_item)
{
    struct candidate found = {path, shown, LIKE_ANY_C_FILE, .order = order};
    const char *name = file_name(shown);
    regmatch_t groups[MAX_GROUPS];
    const bool exists = (is_item ? stat : lstat)(path, &found.status) == 0;
    if (name_matches(name, VERSION_NAME, groups))
        found.version = strtoull(name + groups[1].rm_so, NULL, 10);
    if (name_matches(name, OTHER_NAME, NULL))
        found.likeness = name_matches(name, USUAL_NAME, NULL) ? LIKE_USUAL : LIKE_OTHER;
    const bool is_file = exists && S_ISREG(found.status.st_mode);
    if (exists && S_ISDIR(found.status.st_mode)) {
        look_inside(search, path, shown, order);
    } else if (is_file && name_matches(name, ARCHIVE_NAME, NULL)) {
        open_archive(search, path, shown, order);
    } else if (is_file && (found.likeness != LIKE_ANY_C_FILE ||
                           (is_item && name_matches(name, "\\.c(\\.txt)?$", NULL)))) {
        APPEND(search->candidates, search->count, found);
    } else {
        texts_add(&search->others, shown);
    }
}

/* ---- Choosing ---- */

/* Compares the numbers in two names, from the left: v10 comes before v9, and that before none. */
static int higher_numbers_first(const char *a, const char *b)
{
    for (int order = 0;;) {
        a += strcspn(a, "0123456789");
        b += strcspn(b, "0123456789");
        if (order || !*a || !*b)
            return order ? order : !*a - !*b;
        const uint64_t left = strtoull(a, (char **)&a, 10), right = strtoull(b, (char **)&b, 10);
        order = COMPARE(right, left);
    }
}

static int best_first(const void *a, const void *b)
{
    const struct candidate *left = a, *right = b;
    const int orders[] = {
        COMPARE(left->likeness, right->likeness),
        COMPARE(right->order, left->order),
        COMPARE(right->version, left->version),
        higher_numbers_first(left->shown, right->shown),
        COMPARE(right->status.st_mtime, left->status.st_mtime),
        COMPARE(strlen(left->shown), strlen(right->shown)),
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return strcmp(left->shown, right->shown);
}

/* Might the person have meant `other`? Not if it came earlier, or is a helper file beside mm.c. */
static bool is_rival(const struct candidate *other, const struct candidate *best)
{
    if (other->order < best->order || (other->version && other->version < best->version) ||
        (other->likeness == LIKE_ANY_C_FILE && best->likeness != LIKE_ANY_C_FILE &&
         other->order == best->order))
        return false;
    if (other->status.st_size != best->status.st_size)
        return true;
    char *first = read_file(best->path, NULL), *second = read_file(other->path, NULL);
    const bool differs =
        !first || !second || memcmp(first, second, (size_t)best->status.st_size) != 0;
    free(first);
    free(second);
    return differs;
}

/* Makes it readable to a compiler, whichever editor saved it. */
static bool copy_source(const struct candidate *source, const char *row)
{
    size_t size = 0;
    char *saved =
        source->status.st_size <= SOURCE_MIB << 20 ? read_file(source->path, &size) : NULL;
    if (!saved)
        return false;
    char *text = to_utf8(saved, &size);
    const size_t mark_length = strlen(UTF8_BYTE_ORDER_MARK);
    const size_t skipped = strncmp(text, UTF8_BYTE_ORDER_MARK, mark_length) == 0 ? mark_length : 0;
    write_bytes(row, "mm.c", text + skipped, size - skipped);
    free(text);
    free(saved);
    return true;
}

static void write_choice(const struct search *search)
{
    const struct candidate *best = search->candidates;
    struct texts others = {0}, lines = {0};
    const char *doubt = "";
    for (size_t i = 0; i < search->count; i++) {
        const struct candidate *each = &search->candidates[i];
        texts_add(&lines, format_text("%s\t%s\n", each->shown, each->path));
        texts_add(&others, each == best ? NULL : each->shown);
        if (each != best && !*doubt && is_rival(each, best))
            doubt = format_text(
                "%s was graded, but %s is different, and may be the one that was meant.",
                best->shown, each->shown);
    }
    if (!*doubt && search->trouble && search->trouble_order >= best->order)
        doubt = format_text("%s was graded, but %s", best->shown, search->trouble);
    const char *note = format_text("Several files look like the allocator. Took %s, and not: %s",
                                   best->shown, texts_join(&others, ";", NAMES_SHOWN));
    write_part(search->row, "file", best->shown);
    write_part(search->row, "note", others.count ? note : "");
    write_part(search->row, "doubt", doubt);
    write_part(search->row, "candidates", texts_join(&lines, "", SIZE_MAX));
}

void submission_find(const struct item *items, size_t count, const char *row)
{
    struct search search = {.row = row};
    for (size_t i = 0; i < count; i++) {
        const struct item *item = &items[i];
        look_at(&search, item->path, item->name, item->order, true);
    }
    const char *problem = search.trouble;
    if (search.count) {
        qsort(search.candidates, search.count, sizeof *search.candidates, best_first);
        write_choice(&search);
        problem = copy_source(search.candidates, row)
                      ? ""
                      : format_text("%s is larger than %d MiB, or cannot be read.",
                                    search.candidates->shown, SOURCE_MIB);
    } else if (!problem) {
        problem = format_text("No file named mm.c was submitted.%s%s",
                              search.others.count ? " Found instead: " : "",
                              texts_join(&search.others, ", ", 2 * NAMES_SHOWN));
    }
    write_part(row, "problem", problem);
    free(search.candidates);
}
