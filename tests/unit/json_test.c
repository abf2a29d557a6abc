/* json_test.c - Writing JSON, and reading it. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "driver/base/json_parser.h"
#include "driver/base/json_writer.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"

static void any_bytes_make_a_valid_string(void)
{
    static const char *const rows[][2] = {
        {"plain \303\251", "\"plain \303\251\""},
        {"a\"b\\c", "\"a\\\"b\\\\c\""},
        {"\t\n\177", "\"\\u0009\\u000a\\u007f\""},
        {"</script>", "\"\\u003c/script>\""},
        {"a\340\200\257z", "\"a\\ufffd\\ufffd\\ufffdz\""},            /* a long form of / */
        {"a\355\240\200z", "\"a\\ufffd\\ufffd\\ufffdz\""},            /* a surrogate */
        {"a\364\220\200\200z", "\"a\\ufffd\\ufffd\\ufffd\\ufffdz\""}, /* past the last character */
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        CHECK_TEXT(json_string(rows[i][0]), rows[i][1]);
}

static void what_is_written_is_read_back(void)
{
    static const char odd[] = "a\"\\\t<\344\270\255";
    struct texts list = {0};
    texts_add(&list, "one");
    texts_add(&list, odd);
    FILE *out = fopen(scratch_path("out.json"), "w");
    fputs("{\"first\": {}", out);
    write_json_text(out, "text", odd);
    write_json_texts(out, "list", &list);
    write_json_number(out, "number", 0.123456789);
    write_json_number(out, "unmeasured", NAN);
    write_json_bool(out, "yes", true);
    fputs("}\n", out);
    fclose(out);

    struct json *value = json_read(scratch_path("out.json"));
    CHECK_TEXT(json_text(value, "text"), odd);
    CHECK_NUMBER(json_member(value, "list")->count, 2);
    CHECK_TEXT(json_member(value, "list")->items[1].text, odd);
    CHECK_NUMBER(json_number(value, "number"), 0.123456789);
    CHECK_CONTAINS(content_of(scratch_path("out.json")), "\"unmeasured\": null");
    CHECK(isnan(json_number(value, "unmeasured")) && isnan(json_number(value, "absent")));
    CHECK(json_is_true(value, "yes") && !json_is_true(value, "text") && !json_is_true(NULL, "yes"));
    json_free(value);
}

static void damaged_text_is_not_read(void)
{
    static const char *const rows[] = {
        "",
        "{\"score\": 99",
        "{\"score\" 99}",
        "{\"score\": 99, \"util\": }",
        "{\"score\": 99} {}",
        "[1 2]",
        "[\"open",
        "[\"a\\",
        "[\"\\x\"]",
        "[\"\\u12\"]",
        "[\"a\nb\"]",
        "{\"a\": [1, [2, }",
        "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]",
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i]);
        CHECK(!json_parse(rows[i]));
    }
    struct json *whole = json_parse("{\"score\": 99}");
    CHECK_NUMBER(json_number(whole, "score"), 99);
    json_free(whole);
}

const struct unit_test unit_tests[] = {
    TEST(any_bytes_make_a_valid_string),
    TEST(what_is_written_is_read_back),
    TEST(damaged_text_is_not_read),
    {0},
};
