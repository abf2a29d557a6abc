/* source_lines.c - Turns code addresses into lines of the allocator's source. */
#include <limits.h>

#include "driver/run/allocator.h"
#include "driver/run/run.h"

/* So that no command gets too long. */
#define BATCH 2000

/* The saved source names each of the allocator's files. All others are the driver's, or libc's. */
static bool is_allocator_file(const char *name)
{
    char *marker = format_text("\n//@file %s\n", name);
    const bool found = strcmp(name, file_name(build.source)) == 0 || strstr(build.saved, marker);
    free(marker);
    return found;
}

/* `where` is "FILE:LINE", and more may follow. The optimiser makes names such as NAME.cold. */
static void add_line(struct code_place *place, const char *function, char *where)
{
    char *colon = strrchr(where, ':');
    if (!colon)
        return;
    *colon = '\0';
    struct source_line found = {.line = (uint32_t)strtoul(colon + 1, NULL, 10)};
    append_text(found.function, sizeof found.function, "%.*s", (int)strcspn(function, ". \n"),
                function);
    append_text(found.file, sizeof found.file, "%s", where);
    char *renamed =
        strstr(found.function, "_in_mm"); /* by the build, as the driver has that name too */
    if (renamed && !renamed[strlen("_in_mm")])
        *renamed = '\0';
    for (size_t i = 0; i < MAX_INLINED; i++) {
        if (!place->lines[i].line) {
            if (is_allocator_file(where))
                place->lines[i] = found;
            return;
        }
    }
}

#ifdef __APPLE__

#include <mach-o/dyld.h>

#define LOOKUP_COMMAND "atos -o"

uintptr_t load_address(void)
{
    return (uintptr_t)_dyld_get_image_vmaddr_slide(0);
}

static void find_own_path(char path[PATH_MAX])
{
    uint32_t size = PATH_MAX;
    _NSGetExecutablePath(path, &size);
}

/* Each answer is one line: "FUNCTION (in PROGRAM) (FILE:LINE)". */
static void read_answers(FILE *answers, struct code_place *places, size_t count)
{
    char answer[1024];
    for (size_t i = 0; i < count && fgets(answer, sizeof answer, answers); i++) {
        char *where = strstr(answer, ") (");
        if (where)
            add_line(&places[i], answer, where + 3);
    }
}

#else

#include <link.h>

#define LOOKUP_COMMAND "addr2line -a -f -i -s -e"

/* The first object is the program. */
static int get_load_address(struct dl_phdr_info *info, size_t size, void *result)
{
    (void)size;
    *(uintptr_t *)result = info->dlpi_addr;
    return 1;
}

uintptr_t load_address(void)
{
    uintptr_t address = 0;
    dl_iterate_phdr(get_load_address, &address);
    return address;
}

static void find_own_path(char path[PATH_MAX])
{
    if (readlink("/proc/self/exe", path, PATH_MAX - 1) < 0 || access(path, R_OK) != 0)
        snprintf(path, PATH_MAX, "/proc/%ld/exe",
                 (long)getpid()); /* A later make has replaced it. */
}

/* Each answer is the address, and then pairs of lines: "FUNCTION" and "FILE:LINE". */
static void read_answers(FILE *answers, struct code_place *places, size_t count)
{
    char function[1024], where[1024];
    for (size_t seen = 0; fgets(function, sizeof function, answers);) {
        if (strncmp(function, "0x", 2) == 0)
            seen++;
        else if (fgets(where, sizeof where, answers) && seen - 1 < count)
            add_line(&places[seen - 1], function, where);
    }
}

#endif

static bool look_up(const char *program, const uintptr_t *offsets, struct code_place *places,
                    size_t count)
{
    char *quoted = shell_word(program);
    const size_t size = strlen(quoted) + 64 + 20 * count;
    char *command = xcalloc(size, 1);
    append_text(command, size, "2>/dev/null " LOOKUP_COMMAND " %s", quoted);
    for (size_t i = 0; i < count; i++)
        append_text(command, size, " 0x%" PRIxPTR, offsets[i]);
    FILE *answers = popen(command, "r"); // NOLINT(cert-env33-c): the path is quoted
    free(command);
    free(quoted);
    if (!answers)
        return false;
    read_answers(answers, places, count);
    return pclose(answers) == 0;
}

struct code_place *source_lines_find(const char *program, const uintptr_t *offsets, size_t count)
{
    char own_path[PATH_MAX] = "";
    find_own_path(own_path);
    struct code_place *places = xcalloc(count, sizeof *places);
    for (size_t done = 0; done < count; done += BATCH) {
        if (!look_up(program ? program : own_path, offsets + done, places + done,
                     smaller(count - done, BATCH))) {
            free(places);
            return NULL;
        }
    }
    return places;
}

const char *source_file(const struct source_line *line)
{
    return strcmp(line->file, file_name(build.source)) == 0 ? build.source : line->file;
}
