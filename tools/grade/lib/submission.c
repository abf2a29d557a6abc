/*
 * submission.c - Chooses the allocator among one person's files, and accounts for all the others.
 */
#include "tools/grade/lib/submission.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/names.h"

#define NAMES_SHOWN 5

/* Browsers and Canvas number the copies of a file. */
#define USUAL_NAME "^mm( ?\\([0-9]+\\)|-[-0-9a-f]+)*\\.c$"

struct choice {
    const struct candidate *candidate;
    const char *shown;
    uint64_t attempt;
};

/* What is known of the person's files. */
struct holdings {
    struct choice *choices;
    size_t count;
    struct texts others;
    const char *trouble; /* with the latest thing that cannot be opened */
    uint64_t trouble_attempt, last_attempt;
};

static const char *shown_name(const struct piece *piece, const char *inside)
{
    const char *file = *piece->file || *inside ? piece->file : piece->item->name;
    return format_text("%s%s", readable_name(file), inside + (*inside && !*file));
}

static void add_piece(struct holdings *holdings, const struct piece *piece)
{
    const struct item *item = piece->item;
    for (size_t i = 0; i < item->count; i++) {
        const struct candidate *each = &item->candidates[i];
        const char *shown = shown_name(piece, each->inside);
        /* In a plain folder a C file has the person's name, whatever is in it. */
        if (each->outline.is_allocator || is_named_like_mm(file_name(shown)) || !piece->layout)
            APPEND(holdings->choices, holdings->count,
                   (struct choice){each, shown, piece->attempt});
        else
            texts_add(&holdings->others, shown);
    }
    for (size_t i = 0; i < item->others.count; i++)
        texts_add(&holdings->others, shown_name(piece, item->others.items[i]));
    if (item->trouble_count && (!holdings->trouble || piece->attempt > holdings->trouble_attempt)) {
        holdings->trouble =
            format_text("%s %s.", shown_name(piece, item->troubles->inside), item->troubles->why);
        holdings->trouble_attempt = piece->attempt;
    }
    if (piece->attempt > holdings->last_attempt)
        holdings->last_attempt = piece->attempt;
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

static int name_rank(const struct choice *choice)
{
    const char *name = file_name(choice->shown);
    return name_matches(name, USUAL_NAME, NULL) ? 0 : is_named_like_mm(name) ? 1 : 2;
}

/* The first three tests are rules. The rest are guesses, which never end a doubt. */
static int best_first(const void *a, const void *b)
{
    const struct choice *left = a, *right = b;
    const struct candidate *one = left->candidate, *other = right->candidate;
    const int orders[] = {
        COMPARE(other->outline.is_allocator, one->outline.is_allocator),
        COMPARE(one->is_starter, other->is_starter),
        COMPARE(right->attempt, left->attempt),
        COMPARE(one->outline.never_frees, other->outline.never_frees),
        COMPARE(name_rank(left), name_rank(right)),
        higher_numbers_first(left->shown, right->shown),
        COMPARE(other->time, one->time),
        COMPARE(strlen(left->shown), strlen(right->shown)),
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return strcmp(left->shown, right->shown);
}

/* Might the person have meant `other`? */
static bool is_rival(const struct choice *other, const struct choice *best)
{
    return other->attempt >= best->attempt && !other->candidate->is_starter &&
           other->candidate->outline.code != best->candidate->outline.code;
}

static const char *doubt_about(const struct holdings *holdings)
{
    const struct choice *best = holdings->choices;
    for (size_t i = 1; i < holdings->count; i++)
        if (is_rival(&best[i], best))
            return format_text(
                "%s was graded, but %s is different, and may be the one that was meant.",
                best->shown, best[i].shown);
    if (holdings->trouble && holdings->trouble_attempt >= best->attempt)
        return format_text("%s was graded, but %s", best->shown, holdings->trouble);
    if (best->attempt < holdings->last_attempt)
        return format_text("%s was graded, but it is from an earlier attempt. The last one has no "
                           "allocator of the student's own.",
                           best->shown);
    if (best->candidate->is_starter)
        return format_text("%s is the untouched starter. It may have been handed in by mistake.",
                           best->shown);
    return "";
}

/* Starters and identical copies count, as each may be all that another person handed in. */
static void doubt_the_owner(struct submission *submission, const struct holdings *holdings)
{
    size_t files = 0;
    for (size_t i = 0; i < holdings->count; i++)
        files += holdings->choices[i].candidate->outline.is_allocator;
    submission->may_be_several = files > 1;
    submission->has_no_other_doubt = !*submission->doubt;
    if (submission->may_be_several)
        submission->doubt = format_text(
            "This row covers %zu allocator files, which may not all be one person's.%s%s", files,
            *submission->doubt ? " " : "", submission->doubt);
}

static void take_the_best(struct submission *submission, struct holdings *holdings)
{
    qsort(holdings->choices, holdings->count, sizeof *holdings->choices, best_first);
    const struct choice *best = holdings->choices;
    struct texts passed_over = {0};
    for (size_t i = 0; i < holdings->count; i++) {
        texts_add(&submission->paths, best[i].candidate->path);
        texts_add(&submission->files, best[i].shown);
        texts_add(&passed_over, i ? best[i].shown : NULL);
        submission->is_beside_starter |=
            best[i].candidate->is_starter && !best->candidate->is_starter;
    }
    submission->path = best->candidate->path;
    submission->file = best->shown;
    submission->code = best->candidate->outline.code;
    submission->doubt = doubt_about(holdings);
    if (passed_over.count)
        submission->note =
            format_text("Several files look like the allocator. Took %s, and not: %s", best->shown,
                        texts_join(&passed_over, ";", NAMES_SHOWN));
}

struct submission submission_of(const struct piece *pieces, size_t count)
{
    struct submission submission = {.group = readable_name(pieces->person),
                                    .path = "",
                                    .file = "",
                                    .problem = "",
                                    .doubt = "",
                                    .note = ""};
    struct holdings holdings = {0};
    for (size_t i = 0; i < count; i++) {
        add_piece(&holdings, &pieces[i]);
        submission.is_late |= pieces[i].is_late;
    }
    if (holdings.count)
        take_the_best(&submission, &holdings);
    else if (holdings.trouble)
        submission.problem = holdings.trouble;
    else
        submission.problem = format_text("No file named mm.c was submitted.%s%s",
                                         holdings.others.count ? " Found instead: " : "",
                                         texts_join(&holdings.others, ", ", 2 * NAMES_SHOWN));
    if (!pieces->is_certain)
        doubt_the_owner(&submission, &holdings);
    free(holdings.choices);
    return submission;
}
