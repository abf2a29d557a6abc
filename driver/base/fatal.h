/* fatal.h - Ends the program with a message. */
#ifndef FATAL_H
#define FATAL_H

#include "driver/base/util.h"

enum exit_status { STATUS_OK, STATUS_FAILED, STATUS_USAGE_ERROR };

/* Prints one line on standard error and exits with STATUS_USAGE_ERROR. */
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

#endif
