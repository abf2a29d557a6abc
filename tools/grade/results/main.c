/*
 * main.c - `results` turns the driver's JSON into what scripts and people need.
 *
 *     results get PATH                  values of the JSON on standard input, a line each
 *     results rank FOLDER WIDTH CSV     the table of `make compare`, and its CSV
 *     results roster CLASS FOLDER A B   a row in FOLDER for each person; A and B are no one's
 *     results find SUBMISSION FOLDER    the allocator of one person
 *     results student FOLDER N TOTAL    one student's line of `make grade`
 *     results class FOLDER CSV          its last line, and the CSV
 *     results gradescope JSON FEEDBACK  Gradescope's results.json
 *     results writable FILE             fails, and says why, if a CSV could not go there
 *
 * A PATH is keys and indexes with dots between, and `*` for every element: traces.*.util
 * A CSV of "" is not written.
 */
#include <sys/stat.h>

#include "tools/grade/results/results.h"
#include "tools/grade/results/roster.h"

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
    save_csv(arguments[1], write_class_csv, &students);
    print_class_summary(&students);
    entries_destroy(&students);
    return true;
}

static bool run_writable(char *const *arguments)
{
    outfile_require(arguments[0]);
    return true;
}

static bool run_student(char *const *arguments)
{
    struct entry student = entry_read(arguments[0], strtoul(arguments[1], NULL, 10));
    print_student(&student, arguments[2]);
    entry_destroy(&student);
    return true;
}

static bool run_roster(char *const *arguments)
{
    roster_write(arguments[0], arguments[1], &arguments[2]);
    return true;
}

static bool run_find(char *const *arguments)
{
    struct stat status;
    const bool has_name = stat(arguments[0], &status) != 0 || !S_ISDIR(status.st_mode);
    char *name = format_text("%s", has_name ? file_name(arguments[0]) : "");
    submission_find(&(struct item){arguments[0], name, 0}, 1, arguments[1]);
    free(name);
    return true;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        int argument_count;
        bool (*run)(char *const *arguments);
    } commands[] = {{"get", 1, run_get},           {"rank", 3, run_rank},
                    {"class", 2, run_class},       {"student", 3, run_student},
                    {"roster", 4, run_roster},     {"gradescope", 2, run_gradescope},
                    {"writable", 1, run_writable}, {"find", 2, run_find}};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (argc == 2 + commands[i].argument_count && strcmp(argv[1], commands[i].name) == 0)
            return commands[i].run(&argv[2]) && fflush(stdout) == 0 ? STATUS_OK : STATUS_FAILED;
    die("results: wrong arguments: see tools/grade/results/main.c");
}
