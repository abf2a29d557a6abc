/*
 * outcome.h - How far one run of a trace got, and what it found. The child process keeps this up to
 * date in shared memory, so the parent knows where the allocator was even if the child dies.
 */
#ifndef OUTCOME_H
#define OUTCOME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum fault {
    FAULT_NONE,
    FAULT_INIT,     /* mm_init failed */
    FAULT_NULL,     /* no block for a request that needs one */
    FAULT_NOT_NULL, /* a block for realloc(p, 0), where the course forbids it */
    FAULT_MISALIGNED,
    FAULT_OUTSIDE, /* a block not wholly in the heap */
    FAULT_OVERLAP,
    FAULT_DAMAGE,     /* a live payload changed */
    FAULT_COPY,       /* realloc moved a block without its data */
    FAULT_NOT_ZEROED, /* by calloc */
    FAULT_HEAP_SHRANK,
    FAULT_NO_REALLOC, /* the allocator does not define it */
    FAULT_CHECKHEAP,  /* it returned false */
    FAULT_NO_START,   /* the child could not set itself up */
    FAULT_CRASH,
    FAULT_EXIT,
    FAULT_HANG,
    FAULT_TIME_LIMIT,
    FAULT_MEMORY_LIMIT, /* under --confine */
    FAULT_RECORD,       /* this struct itself cannot be true: see audit.h */
    FAULT_LAST = FAULT_RECORD,
};

/* Each pass replays the whole trace from mm_init. The timed one is repeated. */
enum pass { PASS_FIRST_CHECK, PASS_SECOND_CHECK, PASS_TIMED };

enum call { CALL_INIT, CALL_REQUEST, CALL_CALLOC_TEST };

#define MAX_FRAMES 32
#define PULSE_SECS 0.01

/* What the child's signal handler saw. */
struct crash {
    int signal;
    bool has_address;
    uintptr_t address;
    bool stack_overflow;
    bool cut_pointer; /* the address looks like half of a heap pointer */
    char place[96];   /* of the address, relative to the heap */
    size_t frame_count;
    uintptr_t frames[MAX_FRAMES + 1]; /* offsets in the program, innermost first */
};

struct outcome {
    /* The call in progress, or else the last one. */
    volatile enum pass pass;
    volatile uint32_t replays; /* counts calls of mm_init, so that repeats show as progress */
    volatile enum call call;
    volatile uint32_t request; /* its index; the trace's length during the calloc test */
    volatile bool in_checkheap;
    volatile bool in_allocator;
    volatile bool finished;         /* the child reached its own end */
    volatile uint32_t pulses;       /* one for each PULSE_SECS of processor time */
    volatile bool is_timer_refused; /* as on WSL 1: there are no pulses, and the clock must do */

    enum fault fault;
    char detail[256]; /* completes a sentence that starts with the call */
    int status;       /* the signal of a crash, or the status of an exit */
    struct crash crash;

    /* Evidence for the diagnosis. */
    size_t requests_done;
    size_t requests_clean; /* all payloads were last found whole after this many requests */
    bool cut_pointer;
    bool heap_exhausted;     /* mem_sbrk has refused, in the last call */
    size_t bytes_at_refusal; /* the size of the heap then */

    /* Warnings. */
    uint32_t above_top_line; /* where a write above the heap was first noticed, or 0 */
    bool calloc_overflows;
    bool heap_refused; /* this system cannot map a sparse heap, so nothing ran */

    size_t peak_bytes, heap_bytes;
    size_t timed_heap_bytes; /* the most in any timed replay */
    double secs;
};

/* Where a request left its block, as an offset in the heap, and how large it left the heap. */
struct placement {
    size_t offset;
    size_t heap_bytes;
    unsigned char before[16]; /* the bytes below the payload, where allocators keep a header */
};

#endif
