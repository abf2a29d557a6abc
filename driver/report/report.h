/* report.h - What people and programs read during and after a run. */
#ifndef REPORT_H
#define REPORT_H

#include "driver/cause/cause.h"
#include "driver/inspect/inspect.h"
#include "driver/score/score.h"

/* ---- points.c ---- */

struct lost_points {
    enum loss_kind kind;
    double points;
    struct texts traces; /* the names of those that lose most this way */
    const char *message; /* a fact and a remedy */

    size_t trace_index, moment; /* where the fact was seen */
};

struct point_ranking {
    struct lost_points all[KIND_COUNT]; /* the largest first */
    size_t count;
    bool is_known; /* The run was valid and scored, and its traces have placements. */
};

struct point_ranking rank_lost_points(const struct verdict *verdict);

void print_lost_points(FILE *out, const struct point_ranking *ranking,
                       const struct verdict *verdict);

/* Writes `, "losses": [...]`, if they are known. */
void write_lost_points(FILE *out, const struct point_ranking *ranking);

/* ---- warnings.c ---- */

struct warning {
    const char *text;
    bool is_minor; /* it never changed a verdict */
    size_t trace_index;
    uint32_t line; /* 0 if it has no place in a trace */
};

struct warnings {
    struct warning *items;
    size_t count;
    struct texts conditions; /* the short name of each that the allocator needs */
};

/* Each is there once, however many traces showed it. */
struct warnings find_warnings(const struct judge *judge);

struct findings {
    struct verdict verdict;
    struct warnings warnings;
    const struct result *failure; /* the one to explain in full, or NULL */
    size_t pointer_bytes;
    const struct suite *suite;
    struct point_ranking points;
    struct profile profile;
    struct steps *steps; /* for each trace, for the map; else NULL */
};

/* ---- report.c ---- */

struct report {
    const struct options *options;
    FILE *text; /* for people */
    FILE *json; /* with --json; else NULL */
};

/*
 * When a program will read standard output, keeps that stream for the report alone: whatever the
 * allocator prints goes to standard error.
 */
struct report report_open(const struct options *options);

/* Stops the program if any of the output was lost. */
void report_close(const struct report *report);

/* `tool` is the debugger or profiler that keeps this run in one process, or NULL. */
void report_start(const struct report *report, const struct suite *suite, const char *tool);

void report_trace_start(const struct report *report, const struct trace *trace);

/* One line. The first also gets what the allocator printed, and the command that shows it again. */
void report_error(const struct report *report, size_t index, const struct result *failed,
                  bool is_first);

/* Does the report end with a trace's own verdict? Its notes must then come before that. */
bool report_is_by_trace(const struct report *report);
void report_notes(const struct report *report, const struct result *failed);

void report_trace_end(const struct report *report, size_t index, const struct result *result);
void report_verdict(const struct report *report, const struct findings *findings);

/* For --shrink. `small` is NULL if no trace failed. */
void report_shrink(enum shrink_end end, const struct trace *small, const char *path,
                   bool only_if_strict);

/* ---- table.c and dialect.c: each course's way of saying things ---- */

void print_table(FILE *out, const struct result *results, const struct totals *totals,
                 const struct options *options);
void print_score(FILE *out, const struct verdict *verdict, const struct options *options);

/* Such as "ERROR [trace 3, line 12]: ". */
void print_place(FILE *out, const char *level, size_t index, const struct trace *trace,
                 uint32_t line);

/* The very last lines, which graders read: those of -g and -A. */
void print_grader_lines(FILE *out, const struct verdict *verdict, const struct options *options);

/* ---- inside.c ---- */

void print_steps(FILE *out, const struct trace *trace, const struct steps *steps);
void print_profile(FILE *out, const struct result *results, size_t count,
                   const struct profile *profile);

/* ---- waste_report.c ---- */

/* Writes `, "waste": {...}`. */
void waste_write_json(FILE *out, const struct waste *waste, const struct result *result);

/* Prints nothing for a result with no placements. */
void waste_print(FILE *out, const struct result *result);

/* ---- json_report.c ---- */

/* The totals are on the first line, and each trace is on a line of its own. */
void write_json(FILE *out, const struct findings *findings);

/* ---- map_page.c ---- */

/* The pictures of a trace that a page of `trace_count` traces has room for. */
struct steps_wanted steps_for_map(const struct result *result, size_t trace_count);

void write_map(FILE *out, const struct findings *findings);

#endif
