/* unit.h - Runs the tests of one file, and has their assertions and helpers. */
#ifndef UNIT_H
#define UNIT_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/course.h"
#include "driver/input/trace.h"

struct unit_test {
    const char *name;
    void (*run)(void);
};

#define TEST(function)      \
    {                       \
#function, function \
    }

/* Each test file defines it. The last entry is {0}. */
extern const struct unit_test unit_tests[];

/* Names the row of a table that is being tested, for the message if an assertion fails. */
void testing(const char *row);

/* A failed assertion ends its test. Each test has a process of its own. */
#define CHECK(condition) check_that(condition, #condition, __LINE__)
#define CHECK_TEXT(got, wanted) check_text(got, wanted, __LINE__)
#define CHECK_CONTAINS(got, part) check_contains(got, part, __LINE__)
#define CHECK_NUMBER(got, wanted) check_number((double)(got), (double)(wanted), __LINE__)

void check_that(bool holds, const char *condition, int line);
void check_text(const char *got, const char *wanted, int line); /* either may be NULL */
void check_contains(const char *got, const char *part, int line);
void check_number(double got, double wanted, int line); /* NAN equals NAN */

/* A string literal's bytes and their count, which may include zeros. */
#define BYTES(literal) literal, sizeof(literal) - 1

/* The built-in courses. A test starts with `course` set to the classic one. */
extern const struct course course_classic, course_tsinghua, course_pku, course_ustc, course_cmu,
    course_psu;

/* A path in the test's own empty folder. The folders that lead to it are made. */
const char *scratch_path(const char *name);

/* Writes a file there, and returns its path. */
const char *scratch_file(const char *name, const void *bytes, size_t size);

/* The content of a file, or NULL. */
const char *content_of(const char *path);

/* Reads requests with commas between them, such as "a 0 8, f 0". */
struct trace trace_of(const char *requests);

/* The same form. */
const char *requests_of(const struct trace *trace);

#endif
