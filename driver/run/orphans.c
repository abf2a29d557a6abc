/* orphans.c - Makes the driver a subreaper, and kills the children that this gives it. */
#include "driver/run/orphans.h"

#ifdef __linux__

#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/run/process.h"

struct children {
    pid_t *items;
    size_t count;
};

/* A shell may leave one behind, as for `mdriver > >(tee log)`. */
static struct children inherited;

static bool has_children(void)
{
    siginfo_t ignored;
    return waitid(P_ALL, 0, &ignored, WEXITED | WNOHANG | WNOWAIT) == 0;
}

static bool is_inherited(pid_t process)
{
    for (size_t i = 0; i < inherited.count; i++)
        if (inherited.items[i] == process)
            return true;
    return false;
}

static struct children new_children(void)
{
    struct children children = {0};
    struct texts names = {0};
    if (!has_children() || !list_folder("/proc", &names))
        return children;
    for (size_t i = 0; i < names.count; i++) {
        const pid_t process = (pid_t)strtol(names.items[i], NULL, 10);
        if (process > 0 && !is_inherited(process) && parent_of(process) == getpid())
            APPEND(children.items, children.count, process);
    }
    return children;
}

void adopt_orphans(void)
{
    static bool is_subreaper;
    if (is_subreaper)
        return;
    is_subreaper = true;
    inherited = new_children();
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

/* The children of a killed orphan become ours in turn, so this goes on until there are none. */
void kill_orphans(void)
{
    for (bool found = true; found;) {
        const struct children orphans = new_children();
        found = false;
        for (size_t i = 0; i < orphans.count; i++)
            if (kill(orphans.items[i], SIGKILL) == 0)
                found |= waitpid(orphans.items[i], NULL, 0) > 0;
        free(orphans.items);
    }
}

#else

void adopt_orphans(void)
{
}

void kill_orphans(void)
{
}

#endif
