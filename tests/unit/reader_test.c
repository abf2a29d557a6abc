/* reader_test.c - Trace files: every form that users have, and a clear refusal for the rest. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "driver/input/reader.h"
#include "driver/input/trace.h"
#include "tests/unit/unit.h"

#define CLEAN "20000\n2\n4\n1\na 0 100\na 1 2000\nr 0 300\nf 1\n"
#define CLEAN_REQUESTS "a 0 100, a 1 2000, r 0 300, f 1"

struct reading {
    const char *requests, *error, *warnings;
    enum weight weight;
};

static struct reading read_bytes(const char *name, const char *bytes, size_t size)
{
    FILE *file = fopen(scratch_file(name, bytes, size), "rb");
    struct trace trace = trace_new(name);
    struct texts warnings = {0};
    struct reading reading = {.error = read_trace(&trace, file, &warnings)};
    reading.requests = requests_of(&trace);
    reading.warnings = texts_join(&warnings, "\n", SIZE_MAX);
    reading.weight = trace.weight;
    trace_free(&trace);
    fclose(file);
    return reading;
}

static void check_clean(const char *bytes, size_t size)
{
    const struct reading reading = read_bytes("t.rep", bytes, size);
    CHECK_TEXT(reading.error, NULL);
    CHECK_TEXT(reading.requests, CLEAN_REQUESTS);
    CHECK_TEXT(reading.warnings, "");
}

static void each_form_gives_the_same_requests(void)
{
    static const char *const rows[][2] = {
        {"clean", CLEAN},
        {"CRLF", "20000\r\n2\r\n4\r\n1\r\na 0 100\r\na 1 2000\r\nr 0 300\r\nf 1\r\n"},
        {"CR", "20000\r2\r4\r1\ra 0 100\ra 1 2000\rr 0 300\rf 1\r"},
        {"no last newline", "a 0 100\na 1 2000\nr 0 300\nf 1"},
        {"blanks", "20000  \n\n 2\n4\n1\n\ta\t 0 100  \n\n a 1\t2000\nr 0 300\n \nf 1\n\n"},
        {"no-break spaces", "a\302\2400\302\240100\na 1 2000\nr 0 300\nf\302\2401\n"},
        {"upper case", "A 0 100\nA 1 2000\nR 0 300\nF 1\n"},
        {"comments",
         "# caf\351\n9#\n2\n4\n1\na 0 100# \344\270\255 a 9 9\na 1 2000 #\nr 0 300\nf 1\n"},
        {"no header", "a 0 100\na 1 2000\nr 0 300\nf 1\n"},
        {"a header of two numbers", "2\n4\na 0 100\na 1 2000\nr 0 300\nf 1\n"},
        {"a byte-order mark", UTF8_BYTE_ORDER_MARK CLEAN},
        {"MIT's writes", "9\n2\n6\n1\na 0 100\nw 0 9\na 1 2000\nr 0 300\nw 0 9\nf 1\n"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i][0]);
        check_clean(rows[i][1], strlen(rows[i][1]));
    }
}

static void utf16_in_either_order_with_or_without_a_mark(void)
{
    for (size_t low = 0; low < 2; low++) { /* the place of a character's low byte */
        char bytes[2 * sizeof CLEAN] = {0};
        bytes[low] = '\xff';
        bytes[1 - low] = '\xfe';
        for (size_t i = 0; i < strlen(CLEAN); i++)
            bytes[2 + 2 * i + low] = CLEAN[i];
        check_clean(bytes, sizeof bytes);
        check_clean(bytes + 2, sizeof bytes - 2);
    }
}

static void the_odd_requests_of_the_courses(void)
{
    const struct reading reading = read_bytes(
        "t.rep",
        BYTES("f -1\nr 5 100\na 6\na 7\nr 5 0\na 5 30\nr 9 0\na 8 0\nf 8\na 49999999 1\n"));
    CHECK_TEXT(reading.requests,
               "f -1, r 5 100, a 6 100, a 7 100, r 5 0, a 5 30, r 9 0, a 8 0, f 8, a 49999999 1");
    CHECK_TEXT(reading.warnings,
               "t.rep:3: warning: a request has no size; each such one takes the last size read");
}

static void a_script_may_free_what_it_never_allocated(void)
{
    CHECK_TEXT(read_bytes("t.script", BYTES("# CS107\na 0 8\nf 5\n")).requests, "a 0 8, f -1");
}

static void a_wrong_header_warns_once_and_sizes_nothing(void)
{
    const struct reading reading =
        read_bytes("t.rep", BYTES("1\n99999999999999\n99999999999999\n1\na 0 8\n"));
    CHECK_TEXT(reading.requests, "a 0 8");
    CHECK_TEXT(reading.warnings, "t.rep:2: warning: the header says 99999999999999 ids and "
                                 "99999999999999 requests; replaying the 1 and 1 that are there");
    CHECK_CONTAINS(read_bytes("t.rep", BYTES("1\n1\n2\n1\na 0 8\n")).warnings, "t.rep:3: ");
}

static void the_first_number_is_a_weight_if_it_can_be(void)
{
    CHECK(read_bytes("t.rep", BYTES("2\n1\n1\n1\na 0 8\n")).weight == WEIGHT_SPACE);
    CHECK(read_bytes("t.rep", BYTES("20000\n1\n1\n1\na 0 8\n")).weight == WEIGHT_BOTH);
    CHECK(read_bytes("t.rep", BYTES("3\n1\na 2 8\n")).weight == WEIGHT_BOTH);
}

static void a_refusal_names_the_file_the_line_and_the_cause(void)
{
    static const struct {
        const char *bytes;
        size_t size;
        int line;
        const char *cause;
    } rows[] = {
        {BYTES("a 0 1\nx 1 2\n"), 2, "unknown request"},
        {BYTES("alloc 0 1\n"), 1, "unknown request"},
        {BYTES("a 0 12x\n"), 1, "bad size"},
        {BYTES("a 0 -5\n"), 1, "bad size"},
        {BYTES("a -1 5\n"), 1, "bad id"},
        {BYTES("a 0 18446744073709551616\n"), 1, "too large"},
        {BYTES("a 50000000 1\n"), 1, "limit is 49999999"},
        {BYTES("a 0 1\r\n\r\na 0 1\r\n"), 3, "already live"},
        {BYTES("a 0 1\nr 0 0\nf 0\n"), 3, "not live"},
        {BYTES("a 0 8\nf 5\n"), 2, "not live"},
        {BYTES("a 0\n"), 1, "no size"},
        {BYTES("a 0 1\nr 0\n"), 2, "no size"},
        {BYTES("f\n"), 1, "no id"},
        {BYTES("a 0 1\nw 0\n"), 2, "w ID SIZE"},
        {BYTES("a 0 1 2\n"), 1, "unexpected"},
        {BYTES("1\n2\n3\na 0 1\n"), 4, "header has 3"},
        {BYTES("1\n2\n3\n4\n5\n"), 5, "expected a request"},
        {BYTES(""), 1, "empty"},
        {BYTES("1\n0\n0\n1\n"), 4, "no requests"},
        {BYTES("\177ELF\002\001\001\000"), 1, "binary"},
        {BYTES("\377\376a\000 "), 1, "UTF-16"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].bytes);
        const char *error = read_bytes("bad.rep", rows[i].bytes, rows[i].size).error;
        CHECK_CONTAINS(error, format_text("bad.rep:%d: ", rows[i].line));
        CHECK_CONTAINS(error, rows[i].cause);
    }
}

static size_t perturbed(uint64_t seed)
{
    struct trace trace = trace_of("a 0 100000");
    trace_perturb(&trace, seed);
    const size_t size = trace.requests[0].size;
    trace_free(&trace);
    return size;
}

static void perturbing_is_seeded_and_changes_sizes_by_5_to_20_percent(void)
{
    for (uint64_t seed = 1; seed <= 50; seed++) {
        const double change = fabs((double)perturbed(seed) - 100000);
        CHECK(change >= 5000 && change <= 20000 && perturbed(seed) == perturbed(seed));
        for (uint64_t other = 1; seed <= 4 && other < seed; other++)
            CHECK(perturbed(other) != perturbed(seed));
    }
}

const struct unit_test unit_tests[] = {
    TEST(each_form_gives_the_same_requests),
    TEST(utf16_in_either_order_with_or_without_a_mark),
    TEST(the_odd_requests_of_the_courses),
    TEST(a_script_may_free_what_it_never_allocated),
    TEST(a_wrong_header_warns_once_and_sizes_nothing),
    TEST(the_first_number_is_a_weight_if_it_can_be),
    TEST(a_refusal_names_the_file_the_line_and_the_cause),
    TEST(perturbing_is_seeded_and_changes_sizes_by_5_to_20_percent),
    {0},
};
