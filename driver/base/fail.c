/* fail.c - How the program stops with a message. */
#include "driver/base/base.h"

void die(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fflush(NULL);
    vfprintf(stderr, format, args);
    va_end(args);
    fputc('\n', stderr);
    exit(STATUS_BAD_CALL);
}

void *or_die(void *memory)
{
    if (!memory)
        die("out of memory");
    return memory;
}
