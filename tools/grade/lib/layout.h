/* layout.h - Reads who handed in what from the names in an export. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "tools/grade/lib/item.h"

enum layout {
    LAYOUT_PLAIN,
    LAYOUT_MOODLE,
    LAYOUT_BLACKBOARD,
    LAYOUT_BRIGHTSPACE,
    LAYOUT_GRADESCOPE,
    LAYOUT_AUTOLAB,
    LAYOUT_CANVAS,
    LAYOUT_HANDIN,
    LAYOUT_FILES, /* It is never guessed. */
    LAYOUT_COUNT
};

/* What the name of one item says. */
struct piece {
    struct item *item;
    enum layout layout; /* LAYOUT_PLAIN if the name does not have the layout's form */
    const char *name, *id;
    const char *person; /* the same for all of a person's pieces, and for no one else's */
    const char *file;   /* as the person called it, or "" for a folder that the platform made */
    const char *common; /* a word that is the same in all the names of one export, or "" */
    uint64_t attempt;   /* higher for a later one, which replaces the earlier; else 0 */
    bool is_late;
    bool is_certain; /* The user or the platform has said that all of it is this person's. */
};

struct piece read_piece(struct item *item, enum layout layout);

/* The layout whose form most of the names have, or LAYOUT_PLAIN. A guess proves nothing. */
enum layout guess_layout(struct item *items, size_t count);

/* Is it a file that was put beside the students' work? Its item must have been searched. */
bool is_stray(const struct piece *piece);

/* For a person to read. */
const char *layout_title(enum layout layout);

/* As LAYOUT= spells it. */
const char *layout_name(enum layout layout);

/* The layout that LAYOUT= names, or LAYOUT_COUNT. And all such names, for a message. */
enum layout layout_named(const char *name);
const char *layout_names(void);

#endif
