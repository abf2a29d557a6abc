/* journal.h - Writes the log of a watched copy: see driver/watch/log.h. */
#ifndef JOURNAL_H
#define JOURNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Where the allocator was when it called a hook. */
struct site {
    uintptr_t return_address, stack;
};

/* Around each call from the driver. The second returns `result`. */
void journal_call(bool is_init);
void *journal_return(void *result);

void journal_enter(uintptr_t caller, struct site site);
void journal_leave(struct site site);
void journal_block(struct site site);

/* These come before the memory is touched. */
void journal_access(uintptr_t address, size_t size, bool is_write, struct site site);
void journal_copy(uintptr_t to, uintptr_t from, size_t size, struct site site);
void journal_fill(uintptr_t to, int byte, size_t size, struct site site);

/* After a call of mem_sbrk, which may have failed. */
void journal_growth(intptr_t step, struct site site);

#endif
