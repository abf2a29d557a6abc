/* options.h - The command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct options {
    const char *program; /* argv[0] */

    const char **files;
    size_t file_count;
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

#endif
