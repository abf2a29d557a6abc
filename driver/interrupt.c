#include "interrupt.h"

#include <signal.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util.h"

static volatile pid_t child_to_kill;
static const char *volatile file_to_remove;

static void clean_up_and_stop(int signal_number)
{
    if (child_to_kill) {
        kill(child_to_kill, SIGKILL);
        waitpid(child_to_kill, NULL, 0);
    }
    if (file_to_remove)
        unlink(file_to_remove);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void catch_interrupts(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    static bool caught;
    for (size_t i = 0; !caught && i < COUNT_OF(signals); i++)
        if (signal(signals[i], clean_up_and_stop) == SIG_IGN)
            signal(signals[i], SIG_IGN); /* as nohup asked */
    caught = true;
}

void interrupt_kills(pid_t child)
{
    child_to_kill = child;
    catch_interrupts();
}

void interrupt_removes(const char *path)
{
    file_to_remove = path;
    catch_interrupts();
}
