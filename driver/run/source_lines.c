/* source_lines.c - Turns code addresses into lines of the allocator's source. */
#include <limits.h>

#include "driver/run/run.h"

/* So that no command gets too long. */
#define BATCH 2000

/* The saved source names each of the allocator's files. All others are the driver's, or libc's. */
static bool is_allocator_file(const char *name)
{
    return strcmp(name, file_name(build.source)) == 0 ||
           strstr(build.saved, format_text("\n//@file %s\n", name));
}

/* `where` is "FILE:LINE", and more may follow. The optimiser makes names such as NAME.cold. */
static void add_line(struct code_place *place, const char *function, char *where)
{
    char *colon = strrchr(where, ':');
    if (!colon)
        return;
    *colon = '\0';
    struct source_line found = {.line = (uint32_t)strtoul(colon + 1, NULL, 10)};
    snprintf(found.function, sizeof found.function, "%.*s", (int)strcspn(function, ". \n"),
             function);
    snprintf(found.file, sizeof found.file, "%.127s", where);
    /* The build adds this to a name that the driver has too. */
    char *renamed = strstr(found.function, "_in_mm");
    if (renamed && !renamed[strlen("_in_mm")])
        *renamed = '\0';
    size_t used = 0;
    while (used < MAX_INLINED && place->lines[used].line)
        used++;
    if (used < MAX_INLINED && is_allocator_file(where))
        place->lines[used] = found;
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
    /* A later make may have replaced the file. */
    if (readlink("/proc/self/exe", path, PATH_MAX - 1) < 0 || access(path, R_OK) != 0)
        snprintf(path, PATH_MAX, "/proc/%ld/exe", (long)getpid());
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

struct code_place *source_lines_find(const char *program, const uintptr_t *offsets, size_t count)
{
    char own_path[PATH_MAX] = "";
    find_own_path(own_path);
    struct code_place *places = new_array(count, sizeof *places);
    for (size_t done = 0; done < count; done += BATCH) {
        struct texts words = {0};
        FOR_EACH (offset, offsets + done, smaller(count - done, BATCH))
            texts_add(&words, format_text("0x%" PRIxPTR, *offset));
        const char *command =
            format_text("2>/dev/null " LOOKUP_COMMAND " %s %s",
                        shell_word(program ? program : own_path), texts_join(&words, " ", BATCH));
        FILE *answers = popen(command, "r"); // NOLINT(cert-env33-c): the path is quoted
        if (answers)
            read_answers(answers, places + done, words.count);
        if (!answers || pclose(answers) != 0)
            return NULL;
    }
    return places;
}

bool is_same_line(const struct source_line *a, const struct source_line *b)
{
    return a->line == b->line && strcmp(a->file, b->file) == 0;
}

const char *source_place(const struct source_line *line)
{
    return format_text("%s (%s:%" PRIu32 ")", line->function, source_file(line), line->line);
}

const char *source_file(const struct source_line *line)
{
    return strcmp(line->file, file_name(build.source)) == 0 ? build.source : line->file;
}
