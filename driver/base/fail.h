/* fail.h - How the program stops with a message. */
#ifndef FAIL_H
#define FAIL_H

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

enum exit_status { STATUS_OK, STATUS_FAILED, STATUS_BAD_CALL };

/* Prints one line on standard error and exits with STATUS_BAD_CALL. */
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

/* Returns `memory`, or stops the program if it is NULL. */
void *or_die(void *memory);

#endif
