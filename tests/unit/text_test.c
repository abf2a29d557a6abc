/* text_test.c - Strings, text encodings, and the cells of tables. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/cells.h"

static void characters_survive_a_trip_through_utf8(void)
{
    static const uint32_t rows[][2] = {{'a', 1},   {0x7f, 1},   {0x80, 2},    {0x7ff, 2},
                                       {0x800, 3}, {0xffff, 3}, {0x10000, 4}, {0x10ffff, 4}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        char bytes[5] = "";
        const char *at = bytes;
        CHECK_NUMBER(utf8_put(bytes, rows[i][0]), rows[i][1]);
        CHECK_NUMBER(utf8_next(&at), rows[i][0]);
        CHECK(at == bytes + rows[i][1]);
    }
}

static void wrong_utf8_is_passed_over_a_byte_at_a_time(void)
{
    static const char *const rows[][2] = {
        {"a lone second byte", "\200"},
        {"cut short", "\344\270"},
        {"a long form of /", "\340\200\257"},
        {"a surrogate", "\355\240\200"},
        {"past the last character", "\364\220\200\200"},
        {"Latin-1", "\351 "},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *at = rows[i][1];
        testing(rows[i][0]);
        CHECK(utf8_next(&at) == NOT_A_CHARACTER && at == rows[i][1] + 1);
    }
}

static void utf16_becomes_utf8(void)
{
    static const struct {
        const char *name, *bytes;
        size_t size;
        const char *converted;
    } rows[] = {
        {"UTF-8", BYTES("a\303\251"), "a\303\251"},
        {"empty", BYTES(""), ""},
        {"little, marked", BYTES("\377\376a\0\351\0"), UTF8_BYTE_ORDER_MARK "a\303\251"},
        {"big, marked", BYTES("\376\377\0a\116\055"), UTF8_BYTE_ORDER_MARK "a\344\270\255"},
        {"little, unmarked", BYTES("a\0b\0"), "ab"},
        {"big, unmarked", BYTES("\0a\0b"), "ab"},
        {"a pair", BYTES("a\0\075\330\0\336"), "a\360\237\230\200"},
        {"half of a pair", BYTES("a\0\0\336"), "a\357\277\275"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].name);
        size_t size = rows[i].size;
        char *text = to_utf8(rows[i].bytes, &size);
        CHECK_TEXT(text, rows[i].converted);
        CHECK_NUMBER(size, strlen(rows[i].converted));
        free(text);
    }
}

static void a_word_is_quoted_for_the_shell_if_it_must_be(void)
{
    static const char *const rows[][2] = {{"./a-b_1.rep", "./a-b_1.rep"},
                                          {"", "''"},
                                          {"a b", "'a b'"},
                                          {"it's $(x)", "'it'\\''s $(x)'"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        CHECK_TEXT(shell_word(rows[i][0]), rows[i][1]);
}

static void a_cell_is_never_a_formula(void)
{
    static const char *const rows[][2] = {
        {"Ann", "\"Ann\""},    {"", "\"\""},        {"a \"b\", c", "\"a \"\"b\"\", c\""},
        {"=1+1", "\"'=1+1\""}, {" @x", "\"' @x\""}, {"-2", "\"'-2\""}};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        CHECK_TEXT(text_cell(rows[i][0]), rows[i][1]);
}

static void text_is_cut_by_columns_between_characters(void)
{
    static const char mixed[] = "a\345\255\246e\314\201"; /* 1 column, 2, and 1 with an accent */
    CHECK_NUMBER(text_columns(mixed), 4);
    CHECK_TEXT(text_head(mixed, 2), "a");
    CHECK_TEXT(text_tail(mixed, 2), "e\314\201");
    CHECK_TEXT(text_head("a\033b", 9), "a?b");
}

static void arrays_and_lists_grow_and_shrink(void)
{
    size_t *numbers = NULL, count = 0;
    struct texts texts = {0};
    for (size_t round = 0; round < 3; round++, count /= 3) {
        while (count < 1000) {
            const size_t value = count;
            APPEND(numbers, count, value);
        }
        for (size_t i = 0; i < count; i++)
            CHECK(numbers[i] == i);
    }
    for (size_t i = 0; i < 100; i++)
        texts_add(&texts, i % 2 ? format_text("%zu", i) : NULL);
    CHECK_NUMBER(texts.count, 50);
    CHECK_TEXT(texts_join(&texts, ", ", 3), "1, 3, 5");
    free(numbers);
}

const struct unit_test unit_tests[] = {
    TEST(characters_survive_a_trip_through_utf8),
    TEST(wrong_utf8_is_passed_over_a_byte_at_a_time),
    TEST(utf16_becomes_utf8),
    TEST(a_word_is_quoted_for_the_shell_if_it_must_be),
    TEST(a_cell_is_never_a_formula),
    TEST(text_is_cut_by_columns_between_characters),
    TEST(arrays_and_lists_grow_and_shrink),
    {0},
};
