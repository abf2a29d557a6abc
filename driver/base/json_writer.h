/* json_writer.h - Writes JSON values. */
#ifndef JSON_WRITER_H
#define JSON_WRITER_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"

/* In quotes. It is valid JSON whatever bytes `text` has, and is safe inside an HTML script too. */
const char *json_string(const char *text);

/* Each writes `, "key": value`. A number that was not measured, NAN, is null. */
void write_json_text(FILE *out, const char *key, const char *text);
void write_json_texts(FILE *out, const char *key, const struct texts *texts);
void write_json_number(FILE *out, const char *key, double value);
void write_json_bool(FILE *out, const char *key, bool value);

#endif
