/* run.h - Runs traces through the allocator, and gives each its verdict. */
#ifndef RUN_H
#define RUN_H

#include "driver/input/input.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"

/* ---- check.c ---- */

/*
 * The ways in which a course's own driver is easier than ours. An allocator that fails gets a
 * second try under them. docs/second-try.md has the reasons.
 */
enum condition {
    CONDITION_PLAIN_FILL, /* a payload holds the low byte of its id, not a pattern */
    CONDITION_BELOW_HEAP, /* the bytes just below the heap can be read */
    CONDITION_ZERO_HEAP,  /* the heap starts as zeros, and is never cleared again */
    CONDITION_LOW_HEAP,   /* its addresses fit in 4 bytes: the next best thing to the last one */
    CONDITION_NARROW,     /* pointers have 4 bytes */
    CONDITION_COUNT,
};

/* A set of conditions has a bit for each. */
#define WITH(condition) (1U << (condition))

/* What a pass does beyond the checks that it always makes. */
struct check_extras {
    /* After the first `sweep_from` requests, verify all payloads after every `sweep_every`. */
    size_t sweep_from, sweep_every; /* 0 for never */
    bool sweep_often;               /* or as often as is affordable, for -D */
    bool call_checkheap;
    bool search_above_top; /* look far above the heap for stray writes, not only close to it */
    uint32_t break_line;
};

/* What is the same for all passes of a run. */
struct check_setting {
    size_t max_heap;
    unsigned conditions;
    bool sparse; /* for a giant trace: only the start of each payload is used */
    bool blind;  /* looks at a payload only after realloc, as the courses' drivers do */
};

/* ---- child.c ---- */

/* A call into the allocator that works this long, or sleeps this long, is a hang. */
#define HANG_SECS 2.0

/* The same, for an allocator that has already failed or hung once. */
#define SHORT_HANG_SECS 0.4

/* A clock for limits. It stands still while a child waits for a processor, a pager or a person. */
double charged_seconds(void);

struct time_limits {
    double hang_secs;
    double deadline; /* on charged_seconds; INFINITY for none */

    bool shows_progress; /* of the first check, every few seconds */
};

/*
 * Runs `work`, which keeps `shared` up to date. Returns that outcome, with a fault added if the
 * child crashed, exited or took too long.
 */
struct outcome run_in_child(void (*work)(void), const struct outcome *shared,
                            struct time_limits limits);

/* For the child to call: from now on it keeps `outcome->pulses` up to date. */
void count_processor_time(struct outcome *outcome);

/* The same as run_in_child in this process, for a debugger. A crash is then the driver's own. */
struct outcome run_in_place(void (*work)(void), const struct outcome *outcome);

/* ---- passes.c ---- */

struct run {
    const struct allocator *allocator; /* one of the forms in `build`, or libc's */
    const struct trace *trace;
    struct check_setting setting;
    struct check_extras extras[PASS_TIMED]; /* for each checking pass */
    enum pass first_pass, last_pass;
    bool untimed;  /* the last pass is made once, only to see that it works */
    bool in_place; /* in this process, not in a child */
    struct time_limits limits;

    /* What the allocator prints is dropped, except in this replay, counting from 1. */
    uint32_t heard_replay;
    int heard_fd; /* where that goes, or 0 for the usual streams */

    /* For the run to fill in, if they have memory. */
    struct shared placements, watch_log;
};

/* The run that the command line asks for. */
struct run run_plan(const struct options *options, const struct trace *trace, double deadline);

/* The same run as an experiment: silent, untimed, quick to call a hang, and filling in nothing. */
struct run run_again(const struct run *run);

struct outcome run_trace(const struct run *run);

/* Is it a second try with 4-byte pointers? */
bool run_is_ilp32_retry(const struct run *run);

/* ---- source_lines.c ---- */

struct source_line {
    char function[64];
    char file[128]; /* without its folder */
    uint32_t line;  /* 0 if the code is not the allocator's */
};

/* Inlined code has a line for each function that it is in, innermost first. */
#define MAX_INLINED 4
struct code_place {
    struct source_line lines[MAX_INLINED];
};

/* What to take from a code address of this process, to get its offset in the program. */
uintptr_t load_address(void);

/*
 * Returns a place for each offset in this program, where that is in the code of `allocator`.
 * Returns NULL if the machine has no tool for it: addr2line, or atos on a Mac.
 */
struct code_place *source_lines_find(const struct allocator *allocator, const uintptr_t *offsets,
                                     size_t count);

bool is_same_line(const struct source_line *a, const struct source_line *b);

/* Such as "place (mm.c:212)". */
const char *source_place(const struct source_line *line);

/* The line's file as the user knows it. */
const char *source_file(const struct source_line *line);

/* ---- result.c ---- */

#define MAX_PLACES 3

struct explanation {
    uint32_t line;    /* of the trace file; 0 for mm_init */
    const char *kind; /* "crash", "exit", "hang", "timeout", "out of heap" or "wrong" */
    const char *message;
    struct texts notes;    /* further lines, each such as "hint: ..." */
    const char *reproduce; /* the last note, or NULL */
    const char *output; /* what the allocator printed in the replay that failed, if not yet shown */

    const char *cause;                     /* NULL if none was found */
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t place_count;
    bool is_sure;      /* independent evidence agrees on the first place */
    bool is_unwritten; /* mm_free is still empty, and there is no more to say */
};

#define ADD_NOTE(error, ...) texts_add(&(error)->notes, format_text(__VA_ARGS__))

/* A figure that was not measured is NAN. */
struct result {
    const struct trace *trace;
    struct run run; /* the one that decided, to make again */
    struct outcome outcome;
    bool valid;
    bool course_misses_it; /* it lost data in a way that the course's driver does not see */
    const char *skipped;   /* why it was not run, or NULL */
    double util, secs;
    double reads, writes;     /* of the heap, with --profile */
    struct explanation error; /* if not valid */

    struct placement *placements; /* if asked for: one for each request that was served */
    size_t served;
};

struct result result_of(const struct run *run);

/* Runs the trace once more, to fill in `placements`. */
void result_find_placements(struct result *result);

bool ran_out_of_heap(const struct outcome *outcome);

/* Did it run out of a heap that is too small for this trace, whatever the allocator? */
bool trace_is_too_large(const struct result *result);

/* Only times libc's malloc. */
struct result time_libc(const struct options *options, const struct trace *trace);

/* ---- damage.c ---- */

/*
 * Finds the request that first changed a live payload, up to where `failed` stopped. If there is
 * one, returns true and gives the outcome of a run that stops right after it.
 */
bool find_first_damage(const struct run *run, const struct outcome *failed, struct outcome *damage);

/* ---- second_try.c ---- */

/* The conditions that an allocator has needed so far, and how it failed without each. */
struct needs {
    unsigned conditions;
    struct result without[CONDITION_COUNT];
};

/* Is it worth running again? A slow allocator stays slow, and a trace too large stays so. */
bool deserves_second_try(const struct result *failed);

/* Returns the result that stands in place of `failed`, and adds to `needs` what that depends on. */
struct result second_try(const struct result *failed, struct needs *needs);

/* The conditions under which the course's driver runs, as far as they fit any trace. */
unsigned course_conditions(void);

/*
 * The same trace's failure where it gets furthest: as it is, under the course's conditions, or with
 * the course's 4-byte pointers. An earlier failure may only be the lack of those.
 */
struct result furthest_failure(const struct result *failed);

/* ---- judge.c ---- */

struct judge {
    const struct options *options;
    const struct suite *suite;
    struct result *results; /* one for each trace */
    struct needs needs;

    double started;
    const struct allocator *allocator; /* the main form, until the traces need 4-byte pointers */
    bool has_failed, has_hung;
};

struct judge judge_start(const struct options *options, const struct suite *suite);

/*
 * Fills in the result of the next trace, number `index`. If that changes the width of pointers, the
 * earlier traces are run again, and may fail now.
 */
void judge_trace(struct judge *judge, size_t index);

size_t judge_pointer_bytes(const struct judge *judge);

/* ---- process.c ---- */

/* "a debugger", "valgrind" or "a profiling build" if this run is under one. Else NULL. */
const char *debugger_in_use(void);

enum process_state {
    PROCESS_ASLEEP,
    PROCESS_READY,  /* it runs, or waits for a processor */
    PROCESS_PAUSED, /* by a signal, or in a debugger that has attached to it */
};

enum process_state process_state(pid_t process);

/* ---- bitmap.c ---- */

/* All clear. Untouched parts cost no memory. A range is from bit `from` up to bit `to` - 1. */
uint64_t *bitmap_new(size_t bits);

void bitmap_assign(uint64_t *bitmap, size_t from, size_t to, bool value);
bool bitmap_any(const uint64_t *bitmap, size_t from, size_t to);

#endif
