/* people.c - Instructors' own names can have any platform's form. They do not have its marks. */
#include "tools/grade/lib/people.h"

#include <regex.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/submission.h"
#include "tools/grade/lib/submitters.h"

struct census take_census(const struct piece *pieces, size_t count, const char *metadata)
{
    struct census census = {.has_one_common_word = true, .metadata = metadata_sections(metadata)};
    const struct piece *first = NULL;
    size_t shared = 0;
    for (const struct piece *piece = pieces; piece < pieces + count; piece++) {
        if (!piece->layout)
            continue;
        if (!first) {
            first = piece;
            shared = strlen(first->person);
        }
        while (shared && (first->person[shared - 1] != '_' ||
                          strncmp(first->person, piece->person, shared) != 0))
            shared--;
        census.has_one_common_word &= strcmp(first->common, piece->common) == 0;
    }
    census.assignment_length = shared;
    return census;
}

/* A receipt starts "Name: Ann Lee (alee)", in the site's language. */
static bool read_receipt(const struct piece *piece, struct person *person)
{
    size_t size = 0;
    char *text = strcmp(piece->file, ".txt") == 0 ? read_source(piece->item->path, &size) : NULL;
    regmatch_t groups[MAX_GROUPS];
    const bool is_receipt =
        text &&
        name_matches(text, "^[^:\n]*(:|：) *(([^\r\n]*[^ \r\n]) *\\(([^\r\n]+)\\))", groups);
    if (is_receipt)
        *person = (struct person){.label = group_text(text, groups[2]),
                                  .name = group_text(text, groups[3]),
                                  .id = group_text(text, groups[4])};
    free(text);
    return is_receipt;
}

struct identity identify(const struct census *census, const struct piece *pieces, size_t count)
{
    struct identity identity = {0};
    struct person person = {.label = pieces->person, .name = pieces->name, .id = pieces->id};
    switch (pieces->layout) {
    case LAYOUT_MOODLE:
    case LAYOUT_BRIGHTSPACE:
        identity.is_proved = true;
        break;
    case LAYOUT_BLACKBOARD:
        person.label = person.id = pieces->person + census->assignment_length;
        person.name = "";
        for (size_t i = 0; i < count && !identity.is_proved; i++)
            identity.is_proved = read_receipt(&pieces[i], &person);
        break;
    case LAYOUT_AUTOLAB:
        person = (struct person){.label = pieces->person, .name = "", .id = pieces->name};
        identity.is_proved = census->has_one_common_word;
        break;
    case LAYOUT_GRADESCOPE:
        identity.people = submitters_of(pieces->person, &census->metadata, &identity.count);
        identity.is_proved = identity.count > 0;
        break;
    default:
        break;
    }
    if (!identity.count)
        APPEND(identity.people, identity.count, person);
    return identity;
}
