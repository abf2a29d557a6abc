/* source_lines.c - Turns code addresses into lines of the allocator's source. */
#include "driver/run/source_lines.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/run/allocator.h"

/* So that no command gets too long. */
#define BATCH 2000

/* All other files are the driver's, or libc's. */
static bool is_allocator_file(const char *name)
{
    return strstr(build.files, format_text("\n%s\n", name));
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
    /* With no objcopy, the build adds this, and perhaps more, to the allocator's global names. */
    char *renamed = strstr(found.function, "_in_mm");
    if (renamed)
        *renamed = '\0';
    size_t used = 0;
    while (used < MAX_INLINED && place->lines[used].line)
        used++;
    if (used < MAX_INLINED && is_allocator_file(where))
        place->lines[used] = found;
}

#ifdef __APPLE__

#include <mach-o/dyld.h>

static const char *const lookup_command[] = {"atos", "-o"};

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

static const char *const lookup_command[] = {"addr2line", "-a", "-f", "-i", "-s", "-e"};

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

/* A file that the tool can look offsets up in. */
struct code_file {
    char path[PATH_MAX];
    uintptr_t shift; /* what to add to an offset in this program */
};

/* Runs the system's tool on these offsets. Returns false if it is not there, or fails. */
static bool look_up(const struct code_file *file, const uintptr_t *offsets,
                    struct code_place *places, size_t count)
{
    struct texts words = {0};
    for (size_t i = 0; i < COUNT_OF(lookup_command); i++)
        texts_add(&words, lookup_command[i]);
    texts_add(&words, file->path);
    for (size_t i = 0; i < count; i++)
        texts_add(&words, format_text("0x%" PRIxPTR, offsets[i] + file->shift));
    const char **arguments = arena_allocate(&message_arena, (words.count + 1) * sizeof *arguments);
    memcpy(arguments, words.items, words.count * sizeof *arguments); /* It ends with NULL. */

    int ends[2];
    if (pipe(ends) != 0)
        return false;
    const pid_t tool = fork();
    if (tool == 0) {
        dup2(ends[1], STDOUT_FILENO);
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        execvp(arguments[0], (char *const *)arguments);
        _exit(STATUS_FAILED);
    }
    close(ends[1]);
    FILE *answers = or_die(fdopen(ends[0], "r"));
    read_answers(answers, places, count);
    fclose(answers);
    int status;
    return tool > 0 && waitpid(tool, &status, 0) == tool && status == 0;
}

/* It has no name, and so is gone when it is closed. Returns NULL if it cannot be written. */
static FILE *temporary_copy(const struct stripped_form *form)
{
    const size_t size = (size_t)(form->file_end - form->file);
    FILE *copy = NULL;
#ifdef MFD_CLOEXEC /* This kind needs no temporary folder. */
    copy = fdopen(memfd_create("mdriver", 0), "w");
#endif
    if (!copy)
        copy = temporary_file();
    if (!copy || (fwrite(form->file, 1, size, copy) == size && fflush(copy) == 0))
        return copy;
    fclose(copy);
    return NULL;
}

struct code_place *source_lines_find(const struct allocator *allocator, const uintptr_t *offsets,
                                     size_t count)
{
    const struct stripped_form *form = build.stripped_forms;
    while (form->allocator && form->allocator != allocator)
        form++;
    struct code_file file = {.shift = 0};
    FILE *copy = NULL;
    if (form->allocator) {
        signal(SIGXFSZ, SIG_IGN); /* A file size limit is then an error like a full disk. */
        copy = temporary_copy(form);
        if (!copy)
            return NULL;
        snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", fileno(copy));
        file.shift = form->code_in_file - ((uintptr_t)form->code - load_address());
    } else {
        find_own_path(file.path);
    }

    struct code_place *places = new_array(count, sizeof *places);
    bool works = true;
    for (size_t done = 0; works && done < count; done += BATCH)
        works = look_up(&file, offsets + done, places + done, smaller(count - done, BATCH));
    if (copy)
        fclose(copy);
    if (works)
        return places;
    free(places);
    return NULL;
}

bool is_same_line(const struct source_line *a, const struct source_line *b)
{
    return a->line == b->line && strcmp(a->file, b->file) == 0;
}

bool is_same_function(const struct source_line *a, const struct source_line *b)
{
    return strcmp(a->function, b->function) == 0 && strcmp(a->file, b->file) == 0;
}

const char *source_place(const struct source_line *line)
{
    return format_text("%s (%s:%" PRIu32 ")", line->function, source_file(line), line->line);
}

const char *source_file(const struct source_line *line)
{
    return strcmp(line->file, file_name(build.source)) == 0 ? build.source : line->file;
}
