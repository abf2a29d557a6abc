/*
 * results.c - What scripts need of the driver's JSON, and of the files that people hand in.
 *
 *     results get PATH                  values of the JSON on standard input, a line each
 *     results rank FOLDER WIDTH CSV     the table of `make compare`, and its CSV unless that is ""
 *     results roster CLASS FOLDER A B   a row in FOLDER for each person; A and B are no one's
 *     results find SUBMISSION FOLDER    the allocator of one person
 *     results writable FILE             fails, and says why, if a CSV could not go there
 *
 * A PATH is keys and indexes with dots between, and `*` for every element: traces.*.util
 */
#include "tools/grade/lib/results.h"
#include "tools/grade/lib/roster.h"

/* Returns whether there was a value to print. null prints as an empty line. */
static bool print_values(const struct json *value, const char *path)
{
    if (!*path)
        return puts(value->text ? value->text : "") >= 0;
    const size_t length = strcspn(path, ".");
    const char *step = format_text("%.*s", (int)length, path);
    bool found = false;
    FOR_EACH (item, value->items, value->count)
        if (item->key ? strcmp(item->key, step) == 0
                      : *step == '*' || strtol(step, NULL, 10) == item - value->items)
            found |= print_values(item, path + length + (path[length] == '.'));
    return found;
}

int main(int argc, char **argv)
{
    const char *command = format_text("%s/%d", argc > 1 ? argv[1] : "", argc - 2);
    if (strcmp(command, "get/1") == 0) {
        const struct json *value = json_parse(read_stream(stdin, NULL));
        if (!value)
            die("results: the input is not JSON");
        if (!print_values(value, argv[2]))
            return STATUS_FAILED;
    } else if (strcmp(command, "rank/3") == 0) {
        struct entries entries = entries_read(argv[2]);
        rank_entries(&entries, strtoul(argv[3], NULL, 10));
        save_csv(argv[4], write_ranking_csv, &entries);
    } else if (strcmp(command, "roster/4") == 0) {
        roster_write(argv[2], argv[3], &argv[4]);
    } else if (strcmp(command, "find/2") == 0) {
        submission_find(&(struct item){argv[2], is_folder(argv[2]) ? "" : file_name(argv[2]), 0}, 1,
                        argv[3]);
    } else if (strcmp(command, "writable/1") == 0) {
        outfile_require(argv[2]);
    } else {
        die("results: wrong arguments: see tools/grade/results.c");
    }
    return fflush(stdout) == 0 ? STATUS_OK : STATUS_FAILED;
}
