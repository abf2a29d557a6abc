/* output_files.h - Writes the files of --save-json and --map. */
#ifndef OUTPUT_FILES_H
#define OUTPUT_FILES_H

#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/report/findings.h"

/* Stops the program before a long run, if a file could not be written or would replace a trace. */
void require_output_files(const struct options *options, const struct suite *suite);

void save_output_files(const struct options *options, const struct findings *findings);

#endif
