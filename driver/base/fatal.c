/* fatal.c - Ends the program with a message. */
#include "driver/base/fatal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/controls.h"

#define MESSAGE_BYTES 65536

void die(const char *format, ...)
{
    static char message[MESSAGE_BYTES]; /* There may be no memory left to ask for. */
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    replace_controls(message, "\n\t");
    fflush(NULL);
    fprintf(stderr, "%s\n", message);
    exit(STATUS_USAGE_ERROR);
}
