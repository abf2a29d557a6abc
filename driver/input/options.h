/* options.h - Reads the command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/text.h"

enum action { ACTION_RUN, ACTION_HELP, ACTION_SHOW_COURSE, ACTION_SHOW_VERSION };

struct options {
    const char *program; /* argv[0] */
    enum action action;

    struct texts files;
    const char *trace_dir; /* NULL for the default */
    bool perturb;
    uint64_t perturb_seed;

    bool check_only; /* -c */
    bool time_only;
    bool check_every; /* -D */
    bool strict;
    bool stress;
    bool no_cause;
    bool no_fork;
    bool confine;
    uint32_t break_line; /* 0 for none */
    size_t max_heap;
    double trace_secs, total_secs, clock_secs; /* INFINITY for no limit */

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
    const char *baseline_path;
    const char *json_path, *map_path, *shrink_path;
};

#define USAGE_LINE "Usage: mdriver [OPTION]... [TRACE]...\n"

/* Returns NULL, or the message for a usage error. */
const char *parse_options(struct options *options, int argc, char **argv);

#endif
