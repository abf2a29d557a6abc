/* submission.c - Finds the allocator among one person's files, as people hand it in. */
#include <sys/stat.h>

#include "tools/grade/results/results.h"
#include "tools/grade/results/roster.h"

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
    char *path, *shown;
    enum likeness likeness;
    uint64_t order, version;
    struct stat status;
};

struct search {
    const char *row;
    struct candidate *candidates;
    size_t count, capacity, archives;
    struct texts others;    /* files that are no allocator */
    char *trouble;          /* with the latest archive that cannot be opened */
    uint64_t trouble_order; /* of its item */
};

void write_part(const char *row, const char *name, const char *text)
{
    char *path = format_text("%s/%s", row, name);
    FILE *out = fopen(path, "w");
    if (!out || fputs(text, out) < 0 || fclose(out) != 0)
        die("%s: cannot write: %s", path, strerror(errno));
    free(path);
}

/* ---- Gathering ---- */

static void look_at(struct search *search, const char *path, const char *shown, uint64_t order,
                    bool is_item);

static void look_inside(struct search *search, const char *folder, const char *shown,
                        uint64_t order)
{
    struct texts names = names_in(folder);
    for (size_t i = 0; i < names.count; i++) {
        char *path = format_text("%s/%s", folder, names.items[i]),
             *name = readable_name(names.items[i]);
        char *inner = format_text("%s%s%s", shown, *shown ? "/" : "", name);
        if (!name_matches(name, "^(\\.|malloclab-grader$|autograde\\.tar$)", NULL))
            look_at(search, path, inner, order, false);
        free(inner);
        free(name);
        free(path);
    }
    texts_destroy(&names);
}

static void open_archive(struct search *search, const char *path, const char *shown, uint64_t order)
{
    char *folder = format_text("%s/archive-%zu", search->row, ++search->archives);
    char *problem = search->archives > MOST_ARCHIVES ? format_text("is one archive too many")
                                                     : archive_unpack(path, folder, STUDENT_LIMITS);
    if (!problem) {
        look_inside(search, folder, shown, order);
    } else if (!search->trouble || order > search->trouble_order) {
        free(search->trouble);
        search->trouble = format_text("%s %s.", shown, problem);
        search->trouble_order = order;
    }
    free(problem);
    free(folder);
}

/* Links inside an item are not followed, so that no one can borrow a file from outside. */
static void look_at(struct search *search, const char *path, const char *shown, uint64_t order,
                    bool is_item)
{
    struct candidate found = {.order = order, .likeness = LIKE_ANY_C_FILE};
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
        found.path = format_text("%s", path);
        found.shown = format_text("%s", shown);
        search->candidates =
            with_room(search->candidates, search->count, &search->capacity, sizeof found);
        search->candidates[search->count++] = found;
    } else {
        texts_add(&search->others, format_text("%s", shown));
    }
}

/* ---- Choosing ---- */

static int larger_first(uint64_t a, uint64_t b)
{
    return (a < b) - (a > b);
}

/* Compares the numbers in two names, from the left: v10 comes before v9, and that before none. */
static int higher_numbers_first(const char *a, const char *b)
{
    for (int order = 0;;) {
        a += strcspn(a, "0123456789");
        b += strcspn(b, "0123456789");
        if (order || !*a || !*b)
            return order ? order : !*a - !*b;
        order = larger_first(strtoull(a, (char **)&a, 10), strtoull(b, (char **)&b, 10));
    }
}

static int best_first(const void *a, const void *b)
{
    const struct candidate *left = a, *right = b;
    const int orders[] = {
        larger_first(right->likeness, left->likeness),
        larger_first(left->order, right->order),
        larger_first(left->version, right->version),
        higher_numbers_first(left->shown, right->shown),
        larger_first((uint64_t)left->status.st_mtime, (uint64_t)right->status.st_mtime),
        larger_first(strlen(right->shown), strlen(left->shown)),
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
    char *first = read_file(best->path), *second = read_file(other->path);
    const bool differs =
        !first || !second || memcmp(first, second, (size_t)best->status.st_size) != 0;
    free(first);
    free(second);
    return differs;
}

static bool copy_source(const struct candidate *source, const char *row)
{
    char *path = format_text("%s/mm.c", row);
    FILE *in = source->status.st_size <= SOURCE_MIB << 20 ? fopen(source->path, "rb") : NULL;
    FILE *out = in ? fopen(path, "wb") : NULL;
    if (out)
        copy_as_utf8(in, out);
    if (in && (!out || ferror(out) || fclose(out) != 0))
        die("%s: cannot write: %s", path, strerror(errno));
    if (in)
        fclose(in);
    free(path);
    return out;
}

static void write_choice(const struct search *search)
{
    const struct candidate *best = search->candidates;
    char note[2048] = "", doubt[2048] = "", lines[1 << 16] = "";
    for (size_t i = 0; i < search->count; i++) {
        const struct candidate *each = &search->candidates[i];
        append_text(lines, sizeof lines, "%s\t%s\n", each->shown, each->path);
        if (i == 1)
            append_text(note, sizeof note,
                        "Several files look like the allocator. Took %s, and not: ", best->shown);
        if (i && i <= NAMES_SHOWN)
            append_text(note, sizeof note, "%s%s", i > 1 ? ";" : "", each->shown);
        if (i && !*doubt && is_rival(each, best))
            append_text(doubt, sizeof doubt,
                        "%s was graded, but %s is different, and may be the one that was meant.",
                        best->shown, each->shown);
    }
    if (!*doubt && search->trouble && search->trouble_order >= best->order)
        append_text(doubt, sizeof doubt, "%s was graded, but %s", best->shown, search->trouble);
    write_part(search->row, "file", best->shown);
    write_part(search->row, "note", note);
    write_part(search->row, "doubt", doubt);
    write_part(search->row, "candidates", lines);
}

void submission_find(const struct item *items, size_t count, const char *row)
{
    struct search search = {.row = row};
    char problem[2048] = "";
    for (size_t i = 0; i < count; i++)
        look_at(&search, items[i].path, items[i].name, items[i].order, true);
    if (search.count) {
        qsort(search.candidates, search.count, sizeof *search.candidates, best_first);
        write_choice(&search);
        if (!copy_source(search.candidates, row))
            append_text(problem, sizeof problem, "%s is larger than %d MiB, or cannot be read.",
                        search.candidates->shown, SOURCE_MIB);
    } else if (search.trouble) {
        append_text(problem, sizeof problem, "%s", search.trouble);
    } else {
        append_text(problem, sizeof problem, "No file named mm.c was submitted.");
        for (size_t i = 0; i < smaller(search.others.count, 2 * NAMES_SHOWN); i++)
            append_text(problem, sizeof problem, "%s%s",
                        i ? ", " : " Found instead: ", search.others.items[i]);
    }
    write_part(row, "problem", problem);
    for (size_t i = 0; i < search.count; i++) {
        free(search.candidates[i].path);
        free(search.candidates[i].shown);
    }
    free(search.candidates);
    free(search.trouble);
    texts_destroy(&search.others);
}
