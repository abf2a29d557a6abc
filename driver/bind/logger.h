/* logger.h - Writes the log of an instrumented allocator: see driver/watch/event_log.h. */
#ifndef LOGGER_H
#define LOGGER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Where the allocator was when it called a hook. */
struct site {
    uintptr_t return_address, stack;
};

/* Call it first. A code address, less `program_start`, is its offset in the program. */
void logger_start(void *log, uintptr_t program_start, size_t pointer_bytes);

/* The bits of a register that count when the allocator passes a pointer or a size in it. */
extern uintptr_t logger_word_mask;

/* Around each call from the driver. The second returns `result`. */
void logger_call(bool is_init);
void *logger_return(void *result);

void logger_enter(uintptr_t caller, struct site site);
void logger_leave(struct site site);
void logger_block(struct site site);

/* These come before the memory is touched. */
void logger_access(uintptr_t address, size_t size, bool is_write, struct site site);
void logger_copy(uintptr_t to, uintptr_t from, size_t size, struct site site);
void logger_fill(uintptr_t to, int byte, size_t size, struct site site);

/* After a call of mem_sbrk, which may have failed. */
void logger_growth(intptr_t step, struct site site);

#endif
