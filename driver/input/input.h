/* input.h - What a run starts from: the course, the command line and the suite of traces. */
#ifndef INPUT_H
#define INPUT_H

#include "driver/input/trace.h"

/* ---- course.c ---- */

enum style { STYLE_CLASSIC, STYLE_TSINGHUA, STYLE_PKU, STYLE_USTC, STYLE_CMU, STYLE_PSU };

/* A measure earns none of its points at `low` and all of them at `high`. */
struct ramp {
    double low, high;
};

struct formula {
    double util_weight;
    struct ramp util, throughput;
    double util_floor, throughput_floor;
};

/* config.h explains each field. */
struct course {
    const char *name;
    const char *source, *assumed; /* "" unless it was read from a folder */
    enum style style;
    size_t alignment;
    size_t max_heap, giant_heap;
    bool has_narrow_pointers;
    bool has_team;
    bool realloc_zero_is_null;
    bool is_unoptimised;

    /* mem_sbrk and mem_set_hook, whose own types differ between courses. */
    void *(*sbrk)(intptr_t incr);
    void (*set_sbrk_hook)(bool (*hook)(intptr_t incr));

    const char *trace_dir;
    const char *const *traces, *const *stand_in_pairs;       /* Each list ends with NULL. */
    const char *const *alias_traces, *const *bundled_traces; /* These may be NULL. */
    bool weighted_traces;

    bool correctness_only;
    bool partial_credit;
    bool harmonic_throughput;
    double points, checkpoint_mark;
    struct formula formula, checkpoint;
    double reference_throughput;
    double pass_mark;
    size_t globals_limit;
    double globals_penalty, giant_penalty;
};

extern const struct course course;

/* PKU's, CMU's or Penn State's: it has -v N, -d N and -p, and names a trace by its file. */
bool course_descends_from_cmu(void);

/* One of the last two: it has -T too, and times in milliseconds. */
bool course_is_newer_cmu(void);

/* A line on what was read from a folder, and one on what was assumed. Nothing for our own. */
void course_print_source(FILE *out);

/* The limits and the formula, in words. */
void course_print(FILE *out);

/* ---- options.c ---- */

struct options {
    const char *program; /* argv[0] */

    struct texts files;
    const char *trace_dir; /* NULL for the default */
    bool perturb;
    uint64_t perturb_seed;

    bool check_only;  /* -c */
    bool check_every; /* -D */
    bool strict;
    bool no_cause;
    bool no_fork;
    uint32_t break_line; /* 0 for none */
    size_t max_heap;
    double trace_secs, total_secs; /* INFINITY for no limit */

    int verbosity;
    bool skip_team;
    bool show_libc;
    bool calibrate;
    bool grader_lines; /* -g */
    bool autolab_line; /* -A */
    bool checkpoint;   /* -p */
    bool tabs;         /* -T */
    bool json;
    double min_score;

    bool waste, steps, profile;
    const char *json_path, *map_path, *shrink_path;
};

/* Exits after -h, or with a message after a wrong call. */
struct options parse_options(int argc, char **argv);

/* ---- suite.c ---- */

struct suite {
    const char *dir; /* the trace folder, ending in a slash */
    struct trace *traces;
    size_t count;
    bool has_stand_ins;
    struct texts missing; /* names on the course's list */
};

/* Reads every trace before any is run. Stops the program at one that it cannot read. */
struct suite suite_load(const struct options *options, const char *build_root);

bool suite_has_weights(const struct suite *suite);

#endif
