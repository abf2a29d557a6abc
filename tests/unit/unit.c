/* unit.c - The `main` of each unit test. It prints a line for each test, as tests/run.sh does. */
#include "tests/unit/unit.h"

#include <errno.h>
#include <ftw.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/reader.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"

static const char *current_row = "";
static char scratch[1024];

/* The driver's objects refer to these. The tests bring their own allocators. */
/* A test may define these two in its own way. */
__attribute__((weak)) const struct allocator mm_allocator = {.pointer_bytes = sizeof(void *)};
static const struct stripped_form no_forms[] = {{0}};
__attribute__((weak)) const struct build build = {.source = "mm.c",
                                                  .flags = "",
                                                  .root = ".",
                                                  .emulator = "",
                                                  .stripped_forms = no_forms,
                                                  .files = "",
                                                  .diagnostics = "",
                                                  .text = ""};

/* ---- Assertions ---- */

void testing(const char *row)
{
    current_row = row;
}

static _Noreturn void fail_at(int line, const char *problem)
{
    printf("        line %d%s%s: %s\n", line, *current_row ? ", " : "", current_row, problem);
    fflush(stdout);
    _exit(STATUS_FAILED);
}

void check_that(bool holds, const char *condition, int line)
{
    if (!holds)
        fail_at(line, format_text("expected %s", condition));
}

static const char *shown(const char *text)
{
    return text ? format_text("`%s'", text) : "NULL";
}

void check_text(const char *got, const char *wanted, int line)
{
    if (strcmp(shown(got), shown(wanted)) != 0)
        fail_at(line, format_text("got %s, expected %s", shown(got), shown(wanted)));
}

void check_contains(const char *got, const char *part, int line)
{
    if (!got || !strstr(got, part))
        fail_at(line, format_text("got %s, which lacks %s", shown(got), shown(part)));
}

void check_number(double got, double wanted, int line)
{
    if (!(got == wanted || fabs(got - wanted) < 1e-6 || (isnan(got) && isnan(wanted))))
        fail_at(line, format_text("got %.9g, expected %.9g", got, wanted));
}

/* ---- Files and traces ---- */

const char *scratch_path(const char *name)
{
    char *path = format_text("%s/%s", scratch, name);
    for (char *slash = strchr(path + strlen(scratch), '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    return path;
}

const char *scratch_file(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    FILE *out = fopen(path, "wb");
    if (!out || fwrite(bytes, 1, size, out) != size || fclose(out) != 0)
        die("%s: cannot write", path);
    return path;
}

const char *content_of(const char *path)
{
    char *text = read_file(path, NULL);
    const char *kept = text ? format_text("%s", text) : NULL;
    free(text);
    return kept;
}

struct trace trace_of(const char *requests)
{
    char *text = format_text("%s", requests);
    for (char *comma = strchr(text, ','); comma; comma = strchr(comma, ','))
        *comma = '\n';
    struct texts warnings = {0};
    return load_trace(scratch_file("t.rep", text, strlen(text)), &warnings);
}

const char *requests_of(const struct trace *trace)
{
    struct texts requests = {0};
    for (size_t i = 0; i < trace->count; i++)
        texts_add(&requests, format_text("%s", request_text(&trace->requests[i]).text));
    return texts_join(&requests, ", ", SIZE_MAX);
}

/* ---- Running ---- */

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static bool passes(const struct unit_test *test)
{
    const char *parent = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/malloclab.XXXXXX", parent && *parent ? parent : "/tmp");
    if (!mkdtemp(scratch))
        die("%s: %s", scratch, strerror(errno));
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        course = course_classic;
        test->run();
        exit(STATUS_OK);
    }
    int status = 0;
    const bool has_passed = child > 0 && waitpid(child, &status, 0) == child && status == 0;
    nftw(scratch, remove_one, 16, FTW_DEPTH | FTW_PHYS);
    return has_passed;
}

int main(int argc, char **argv)
{
    (void)argc;
    const char *program = file_name(argv[0]);
    bool all_pass = true;
    for (const struct unit_test *test = unit_tests; test->name; test++) {
        char *title =
            format_text("%.*s: %s", (int)(strlen(program) - strlen("_test")), program, test->name);
        for (char *blank = strchr(title, '_'); blank; blank = strchr(blank, '_'))
            *blank = ' ';
        const bool has_passed = passes(test);
        printf("%s  %s\n", has_passed ? "ok  " : "FAIL", title);
        all_pass &= has_passed;
    }
    arena_free(&message_arena);
    return all_pass ? STATUS_OK : STATUS_FAILED;
}
