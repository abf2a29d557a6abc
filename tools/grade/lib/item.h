/* item.h - Looks through one file, folder or archive of an export for what may be an allocator. */
#ifndef ITEM_H
#define ITEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include "driver/base/text.h"
#include "tools/grade/lib/source.h"

/* A file that defines an allocator, or that has the name of one. */
struct candidate {
    const char *path;
    const char *inside; /* its path inside the item, with a slash first; "" if it is the item */
    struct outline outline;
    bool is_starter; /* an untouched one */
    time_t time;
};

struct item {
    const char *path;
    const char *name; /* in the export, in UTF-8 */
    struct candidate *candidates;
    size_t count;
    struct texts others;        /* the other files, as `inside` names them */
    const char *trouble_inside; /* an archive that cannot be opened, or NULL */
    const char *trouble;        /* and why */
};

/* What all searches of one export share. */
struct search {
    const char *work;   /* a folder, for unpacking */
    size_t archives;    /* unpacked so far */
    uint64_t *starters; /* the `code` of each */
    size_t starter_count;
};

/* From a file with the `code` of each, in hexadecimal. */
void search_learn_starters(struct search *search, const char *list);

struct item item_search(struct search *search, const char *path, const char *name);
void item_free(struct item *item);

/* Does it hold an allocator other than a starter? */
bool item_has_work(const struct item *item);

/* Is it mm.c, or what a browser, an editor or a platform makes of that name? */
bool is_named_like_mm(const char *name);

#endif
