/* interrupt.c - Leaves no child process and no half-written file behind after Ctrl-C or a kill. */
#include "driver/base/interrupt.h"

#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/base/util.h"

#define GRACE_WAITS 100
#define WAIT_MILLISECONDS 2

static volatile pid_t child_to_kill;
static const char *volatile file_to_remove;

void stop_process(pid_t child)
{
    kill(child, SIGTERM);
    for (int waits = 0; waits < GRACE_WAITS; waits++) {
        waitpid(child, NULL, WNOHANG);
        if (kill(child, 0) != 0)
            return;
        poll(NULL, 0, WAIT_MILLISECONDS);
    }
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}

static void clean_up_and_stop(int signal_number)
{
    if (child_to_kill)
        stop_process(child_to_kill);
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
