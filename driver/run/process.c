/* process.c - Asks the system about a process: if a debugger has it, and if it can run. */
#include "driver/run/process.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/util.h"
#include "driver/run/allocator.h"

#ifdef __APPLE__

#include <sys/sysctl.h>

static struct extern_proc process_facts(pid_t process)
{
    int query[] = {CTL_KERN, KERN_PROC, KERN_PROC_PID, process};
    struct kinfo_proc facts = {0};
    size_t size = sizeof facts;
    sysctl(query, COUNT_OF(query), &facts, &size, NULL, 0);
    return facts.kp_proc;
}

static bool is_traced(void)
{
    return process_facts(getpid()).p_flag & P_TRACED;
}

/*
 * A Mac tells if each thread sleeps, but not a process. So a sleeping child meets only the limit by
 * the clock.
 */
enum process_state process_state(pid_t process)
{
    return process_facts(process).p_stat == SSTOP ? PROCESS_PAUSED : PROCESS_READY;
}

size_t resident_bytes(pid_t process)
{
    (void)process;
    return 0;
}

#else

struct status_field {
    char text[64];
};

/* The first word after `key` in Linux's status of a process, or "". */
static struct status_field status_field(long process, const char *key)
{
    struct status_field field = {""};
    char line[256];
    snprintf(line, sizeof line, "/proc/%ld/status", process);
    FILE *status = fopen(line, "r");
    if (!status)
        return field;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, key, strlen(key)) == 0 &&
            sscanf(line + strlen(key), "%63s", field.text) == 1)
            break;
    fclose(status);
    return field;
}

/* strace and ltrace can follow a child and never stop it, so they do not count as debuggers. */
static bool is_traced(void)
{
    const long tracer = strtol(status_field(getpid(), "TracerPid:").text, NULL, 10);
    return tracer && !strstr(status_field(tracer, "Name:").text, "trace");
}

enum process_state process_state(pid_t process)
{
    const char state = *status_field(process, "State:").text;
    return state == 'T' || state == 't' ? PROCESS_PAUSED
           : state == 'R'               ? PROCESS_READY
                                        : PROCESS_ASLEEP;
}

size_t resident_bytes(pid_t process)
{
    static const char *const keys[] = {"VmRSS:", "VmSwap:", "VmPTE:"};
    size_t kib = 0;
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        kib += strtoul(status_field(process, keys[i]).text, NULL, 10);
    return kib * 1024;
}

pid_t parent_of(pid_t process)
{
    return (pid_t)strtol(status_field(process, "PPid:").text, NULL, 10);
}

#endif

const char *debugger_in_use(void)
{
    const char *preloaded = getenv("LD_PRELOAD");
    if (preloaded && strstr(preloaded, "vgpreload"))
        return "valgrind";
    if (build.is_profiled)
        return "a profiling build";
    return is_traced() ? "a debugger" : NULL;
}
