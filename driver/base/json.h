/* json.h - Writes JSON values. */
#ifndef JSON_H
#define JSON_H

#include <stdio.h>

#include "driver/base/text.h"

/* A string that is valid JSON whatever bytes `text` has, and is safe inside an HTML script too. */
void write_json_string(FILE *out, const char *text);

/* Writes `, "key": [strings]`. */
void write_json_texts(FILE *out, const char *key, const struct texts *texts);

/* Writes `, "key": value`. A value that was not measured, NAN, is null. */
void write_json_number(FILE *out, const char *key, double value);

#endif
