/* journal.h - Writes the log of an instrumented allocator: see driver/watch/log.h. */
#ifndef JOURNAL_H
#define JOURNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Where the allocator was when it called a hook. */
struct site {
    uintptr_t return_address, stack;
};

/* Call it first. `program_start` is what to take from a code address to get its offset. */
void journal_start(void *log, uintptr_t program_start, size_t pointer_bytes);

/* The bits of a register that count when the allocator passes a pointer or a size in it. */
extern uintptr_t journal_word_mask;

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
