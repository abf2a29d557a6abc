/*
 * results.c - What scripts need of the driver's JSON, and of the files that people hand in.
 *
 *     results get PATH                  values of the JSON on standard input, a line each
 *     results next FOLDER ROUND         the entries of `make compare` that this round is to time
 *     results rank FOLDER WIDTH CSV     the table of `make compare`, and its CSV unless that is ""
 *     results allocators CLASS WORK     those in a folder or an archive, unpacked in WORK
 *     results code FILE                 a checksum by which a grader knows this starter
 *     results writable FILE             fails, and says why, if that CSV could not go there
 *     results hand-in MM COPY           writes standard input to COPY, as private as MM is
 *
 * A PATH is keys and indexes with dots between, and `*` for every element: traces.*.util
 */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/ranking.h"
#include "tools/grade/lib/ranks.h"
#include "tools/grade/lib/roster.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/submission.h"

/* Returns whether there was a value to print. null prints as an empty line. */
static bool print_values(const struct json *value, const char *path)
{
    if (!*path)
        return puts(value->text ? value->text : "") >= 0;
    const size_t length = strcspn(path, ".");
    const char *step = format_text("%.*s", (int)length, path);
    bool found = false;
    for (size_t i = 0; i < value->count; i++) {
        const struct json *item = &value->items[i];
        if (item->key ? strcmp(item->key, step) == 0
                      : *step == '*' || strtol(step, NULL, 10) == item - value->items)
            found |= print_values(item, path + length + (path[length] == '.'));
    }
    return found;
}

static bool get(const char *path)
{
    char *text = read_stream(stdin, NULL);
    struct json *value = json_parse(text);
    free(text);
    if (!value)
        die("results: the input is not JSON");
    const bool found = print_values(value, path);
    json_free(value);
    return found;
}

/*
 * A line for each: its number, and a flag if the checks can be left out. Rounds go up and down in
 * turn.
 */
static void list_next(const char *folder, size_t round)
{
    struct entries entries = entries_read(folder);
    assign_ranks(&entries);
    for (size_t i = 0; i < entries.count; i++) {
        const size_t index = round % 2 ? i : entries.count - 1 - i;
        const struct entry *entry = &entries.all[index];
        const bool is_sound = json_is_true(entry->result, "valid") &&
                              !json_member(entry->result, "conditions")->count;
        if (needs_round(&entries, index, round))
            printf("%zu%s\n", entry->number, is_sound ? " --time-only" : "");
    }
    entries_free(&entries);
}

static void rank(const char *folder, const char *width, const char *csv)
{
    struct entries entries = entries_read(folder);
    assign_ranks(&entries);
    print_ranking(&entries, strtoul(width, NULL, 10));
    if (*csv)
        save_ranking(csv, &entries);
    entries_free(&entries);
}

/*
 * The name and the path of every candidate, with a tab between. One from an archive is named by
 * that.
 */
static void list_allocators(const char *source, const char *work)
{
    struct search search = {.work = work};
    struct roster roster = roster_read(source, LAYOUT_COUNT, &search, &(struct texts){0});
    if (roster.problem)
        die("%s", roster.problem);
    for (size_t i = 0; i < roster.count; i++) {
        const struct submission *each = &roster.submissions[i];
        for (size_t j = 0; j < each->paths.count; j++) {
            const char *path = each->paths.items[j], *name = each->files.items[j];
            const size_t length = strlen(each->group);
            if (strncmp(name, each->group, length) != 0 || (name[length] && name[length] != '/'))
                name = format_text("%s/%s", each->group, name);
            printf("%s\t%s\n",
                   strncmp(path, work, strlen(work)) == 0 ? format_text("%s/%s", source, name)
                                                          : path,
                   path);
        }
    }
    roster_free(&roster);
}

/* Its name says so. A flawed hand-in need not even be C. */
static bool is_hand_in(const char *path)
{
    (void)path;
    return true;
}

static void hand_in(const char *original, const char *copy)
{
    static const struct file_kind kind = {
        .name = "hand-in", .is_one = is_hand_in, .needs_backup = true};
    struct stat status = {0};
    stat(original, &status);
    struct outfile file = {
        .path = copy, .kind = &kind, .withheld = ~status.st_mode & (S_IRWXG | S_IRWXO)};
    size_t size = 0;
    char *text = read_stream(stdin, &size);
    outfile_open(&file);
    fwrite(text, 1, size, file.stream);
    outfile_commit(&file);
    free(text);
}

int main(int argc, char **argv)
{
    const char *command = argc > 1 ? argv[1] : "";
    bool works = true;
    if (strcmp(command, "get") == 0 && argc == 3)
        works = get(argv[2]);
    else if (strcmp(command, "next") == 0 && argc == 4)
        list_next(argv[2], strtoul(argv[3], NULL, 10));
    else if (strcmp(command, "rank") == 0 && argc == 5)
        rank(argv[2], argv[3], argv[4]);
    else if (strcmp(command, "allocators") == 0 && argc == 4)
        list_allocators(argv[2], argv[3]);
    else if (strcmp(command, "code") == 0 && argc == 3)
        printf("%" PRIx64 "\n", outline_of_file(argv[2]).code);
    else if (strcmp(command, "writable") == 0 && argc == 3)
        outfile_require(argv[2], &ranking_kind);
    else if (strcmp(command, "hand-in") == 0 && argc == 4)
        hand_in(argv[2], argv[3]);
    else
        die("results: wrong arguments: see tools/grade/results.c");
    arena_free(&message_arena);
    return works && fflush(stdout) == 0 ? STATUS_OK : STATUS_FAILED;
}
