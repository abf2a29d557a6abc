/* baseline.h - Reads the run that --save-json has saved, in any release. */
#ifndef BASELINE_H
#define BASELINE_H

#include "driver/base/json_parser.h"
#include "driver/base/outfile.h"
#include "driver/input/options.h"

extern const struct file_kind saved_run_kind;

/*
 * Returns the file that --baseline names; free it with json_free. Returns NULL if there is no such
 * option, or if this run is to make the file. Stops the program at any other problem.
 */
struct json *baseline_read(const struct options *options);

#endif
