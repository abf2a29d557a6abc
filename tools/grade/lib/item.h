/* item.h - Looks through one file, folder or archive of an export for what may be an allocator. */
#ifndef ITEM_H
#define ITEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include "driver/base/text.h"
#include "tools/grade/lib/allowance.h"
#include "tools/grade/lib/source.h"

/* A file that defines an allocator, or that has the name of one. */
struct candidate {
    const char *path;
    const char *inside; /* its path inside the item, with a slash first; "" if it is the item */
    struct outline outline;
    bool is_starter; /* an untouched one */
    time_t time;
};

/* A folder, a C file or an archive that cannot be opened. */
struct trouble {
    const char *inside;
    const char *why; /* words that follow its name in a sentence */
};

struct item {
    const char *path;
    const char *name; /* in the export. It may not be UTF-8 */

    /* What item_search finds. */
    struct candidate *candidates;
    size_t count;
    struct trouble *troubles;
    size_t trouble_count;
    struct texts others; /* the other files, as `inside` names them */
};

/* What all searches of one export share. */
struct search {
    const char *work;    /* a folder, for unpacking */
    const char *charset; /* of the export's names that are not UTF-8, or NULL */
    size_t archives;     /* unpacked so far */
    uint64_t *starters;  /* the `code` of each */
    size_t starter_count;
};

/* From a file with the `code` of each, in hexadecimal. */
void search_learn_starters(struct search *search, const char *list);

/* The name that the file or folder at this path had in the export. */
const char *name_at(const struct search *search, const char *path);

/* All items of a student share one allowance. With NULL, each outermost archive gets its own. */
void item_search(struct item *item, struct search *search, struct allowance *allowance);
void item_free(struct item *item);

/* Is it the name of a C file or an archive? */
bool is_named_like_work(const char *name);

/* Is it mm.c, or what a browser, an editor or a platform makes of that name? */
bool is_named_like_mm(const char *name);

#endif
