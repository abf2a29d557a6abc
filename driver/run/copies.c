/*
 * copies.c - Builds this driver again around another form of the same allocator, when a run needs
 * one. tools/build/copy.sh does the work, from the source that make saw.
 */
#include <fcntl.h>
#include <limits.h>
#include <sys/wait.h>

#include "driver/run/run.h"

/* The script keeps its folder until `lifeline` closes, so no kind of end leaves that behind. */
static struct copy {
    bool was_tried;
    pid_t script, owner;
    int lifeline;
    char path[PATH_MAX];
} copies[4];

__attribute__((destructor)) static void remove_copies(void)
{
    FOR_EACH (copy, copies, COUNT_OF(copies)) {
        if (copy->script > 0 && copy->owner == getpid()) {
            close(copy->lifeline);
            waitpid(copy->script, NULL, 0);
        }
    }
}

static _Noreturn void become_script(bool narrow, bool watched, int lifeline, int answer, int source)
{
    enum { SOURCE_FD = 3 };
    dup2(lifeline, STDIN_FILENO);
    dup2(answer, STDOUT_FILENO);
    dup2(source, SOURCE_FD);
    if (chdir(build.root) == 0 && freopen("/dev/null", "w", stderr))
        execlp("sh", "sh", "tools/build/copy.sh", build.kit, narrow ? "narrow" : "plain",
               watched ? "watched" : "", build.flags, (char *)NULL);
    _exit(STATUS_FAILED);
}

static void build_copy(struct copy *copy, bool narrow, bool watched)
{
    int lifeline[2], answer[2];
    char *text = format_text("%s\n//@text\n%s", build.saved, build.text);
    struct shared source = shared_create(strlen(text), true);
    if (!source.memory)
        return;
    memcpy(source.memory, text, source.size);
    if (pipe(lifeline) != 0 || pipe(answer) != 0)
        die("mdriver: cannot make a pipe");
    fcntl(lifeline[1], F_SETFD, FD_CLOEXEC);
    fflush(NULL);
    copy->script = fork();
    if (copy->script == 0)
        become_script(narrow, watched, lifeline[0], answer[1], source.fd);
    copy->owner = getpid();
    copy->lifeline = lifeline[1];
    shared_destroy(&source);
    close(lifeline[0]);
    close(answer[1]);

    FILE *answers = or_die(fdopen(answer[0], "r"));
    if (fgets(copy->path, sizeof copy->path, answers))
        copy->path[strcspn(copy->path, "\n")] = '\0';
    fclose(answers);
}

const char *copy_program(bool narrow, bool watched)
{
    struct copy *copy = &copies[2 * narrow + watched];
    if (!copy->was_tried)
        build_copy(copy, narrow, watched);
    copy->was_tried = true;
    return *copy->path ? copy->path : NULL;
}

const char *course_width_copy(void)
{
    return course.has_narrow_pointers && build.can_narrow ? copy_program(true, false) : NULL;
}
