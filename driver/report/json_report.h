/* json.h - The results as JSON. docs/mdriver.md lists the keys. */
#ifndef JSON_H
#define JSON_H

#include <stdio.h>

#include "score.h"

/* A string that is valid JSON whatever bytes `text` has, and is safe inside an HTML script too. */
void write_json_string(FILE *out, const char *text);

/* The totals are on the first line and each trace on its own, which tools/json.awk relies on. */
void write_json(FILE *out, const struct verdict *verdict);

void write_autolab_json(FILE *out, const struct verdict *verdict);

#endif
