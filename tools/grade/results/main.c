/*
 * main.c - `results` turns the driver's JSON into what scripts and people need.
 *
 *     results get PATH                  values of the JSON on standard input, a line each
 *     results rank FOLDER WIDTH CSV     the table of `make compare`, and its CSV
 *     results class FOLDER TOTAL CSV    the last student's line of `make grade`, and the CSV
 *     results gradescope JSON FEEDBACK  Gradescope's results.json
 *     results writable FILE             fails, and says why, if a CSV could not go there
 *     results utf8                      standard input as UTF-8
 *
 * A PATH is keys and indexes with dots between, and `*` for every element: traces.*.util
 * A CSV of "" is not written.
 */
#include <stdlib.h>
#include <string.h>

#include "class.h"
#include "csv.h"
#include "driver/base/arrays.h"
#include "driver/base/fail.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "gradescope.h"
#include "ranking.h"
#include "utf8.h"

/* Returns whether there was a value to print. null prints as an empty line. */
static bool print_values(const struct json *value, const char *path)
{
    if (!*path)
        return puts(value->text && value->type != JSON_NULL ? value->text : "") >= 0;
    const size_t length = strcspn(path, ".");
    char *step = format_text("%.*s", (int)length, path);
    bool found = false;
    size_t index = 0;
    for (const struct json *item = value->first; item; item = item->next, index++)
        if (item->key ? strcmp(item->key, step) == 0
                      : *step == '*' || strtoul(step, NULL, 10) == index)
            found |= print_values(item, path + length + (path[length] == '.'));
    free(step);
    return found;
}

static bool run_get(char *const *arguments)
{
    struct json *value = json_parse(read_stream(stdin));
    if (!value)
        die("results: the input is not JSON");
    const bool found = print_values(value, arguments[0]);
    json_destroy(value);
    return found;
}

static void save_csv(const char *path, void (*writer)(FILE *, const struct entries *),
                     const struct entries *entries)
{
    if (!*path)
        return;
    struct outfile file = outfile_open(path);
    writer(file.stream, entries);
    outfile_commit(&file);
}

static bool run_rank(char *const *arguments)
{
    struct entries entries = entries_read(arguments[0]);
    entries_rank(&entries);
    if (entries.count)
        print_ranking(&entries, strtoul(arguments[1], NULL, 10));
    save_csv(arguments[2], write_ranking_csv, &entries);
    entries_destroy(&entries);
    return true;
}

static bool run_gradescope(char *const *arguments)
{
    struct json *result = json_parse(read_file(arguments[0]));
    char *feedback = read_file(arguments[1]);
    print_gradescope(result, feedback ? feedback : "");
    free(feedback);
    json_destroy(result);
    return true;
}

static bool run_class(char *const *arguments)
{
    struct entries students = entries_read(arguments[0]);
    save_csv(arguments[2], write_class_csv, &students);
    if (students.count)
        print_last_student(&students, arguments[1]);
    entries_destroy(&students);
    return true;
}

static bool run_writable(char *const *arguments)
{
    outfile_require(arguments[0]);
    return true;
}

static bool run_utf8(char *const *arguments)
{
    (void)arguments;
    copy_as_utf8(stdin, stdout);
    return true;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        int argument_count;
        bool (*run)(char *const *arguments);
    } commands[] = {{"get", 1, run_get},           {"rank", 3, run_rank},
                    {"class", 3, run_class},       {"gradescope", 2, run_gradescope},
                    {"writable", 1, run_writable}, {"utf8", 0, run_utf8}};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (argc == 2 + commands[i].argument_count && strcmp(argv[1], commands[i].name) == 0)
            return commands[i].run(&argv[2]) && fflush(stdout) == 0 ? STATUS_OK : STATUS_FAILED;
    die("results: wrong arguments: see tools/grade/results/main.c");
}
