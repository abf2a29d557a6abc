/* exec.c - libc's forms of exec call each other directly, so each needs its own wrapper. */
#include "exec.h"

#include <dlfcn.h>
#include <stdarg.h>
#include <unistd.h>

#define FORWARD_EXEC(name, ...)                                                \
    __typeof__(name) *real_exec = (__typeof__(name) *)dlsym(RTLD_NEXT, #name); \
    const bool logged = mark_exec();                                           \
    return unmark_exec(logged, real_exec(__VA_ARGS__))

int execve(const char *path, char *const argv[], char *const envp[])
{
    FORWARD_EXEC(execve, path, argv, envp);
}

int execvpe(const char *file, char *const argv[], char *const envp[])
{
    FORWARD_EXEC(execvpe, file, argv, envp);
}

int fexecve(int fd, char *const argv[], char *const envp[])
{
    FORWARD_EXEC(fexecve, fd, argv, envp);
}

int execv(const char *path, char *const argv[])
{
    return execve(path, argv, environ);
}

int execvp(const char *file, char *const argv[])
{
    return execvpe(file, argv, environ);
}

static int exec_listed(__typeof__(execve) *exec, const char *path, const char *first, va_list rest,
                       bool has_environment)
{
    va_list counted;
    size_t count = 1;
    va_copy(counted, rest);
    while (va_arg(counted, char *))
        count++;
    va_end(counted);
    char *argv[count + 1];
    argv[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        argv[i] = va_arg(rest, char *);
    return exec(path, argv, has_environment ? va_arg(rest, char **) : environ);
}

#define FORWARD_LISTED(exec, path, has_environment)                         \
    va_list rest;                                                           \
    va_start(rest, arg);                                                    \
    const int result = exec_listed(exec, path, arg, rest, has_environment); \
    va_end(rest);                                                           \
    return result

int execl(const char *path, const char *arg, ...)
{
    FORWARD_LISTED(execve, path, false);
}

int execle(const char *path, const char *arg, ...)
{
    FORWARD_LISTED(execve, path, true);
}

int execlp(const char *file, const char *arg, ...)
{
    FORWARD_LISTED(execvpe, file, false);
}
