/* macros_test.c - Which lines use which macros. */
#include <inttypes.h>
#include <stdlib.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/cause/macros.h"
#include "tests/unit/unit.h"

static void a_line_uses_the_macros_that_it_expands(void)
{
    static const struct macro macros[] = {
        {1, "WORD 4"}, {2, "HEADER(p) ((p) - WORD)"}, {3, "LOOP LOOP"}, {30, "LATER 1"}};
    static const char *const rows[][2] = {
        {"x = WORD + WORD;", "4:WORD"},
        {"x = HEADER(p);", "4:HEADER 4:WORD"},
        {"x = WORDS + MY_WORD + LATER;", ""},
        {"/* WORD\n WORD */ f(\"WORD\", '\"', LOOP); // WORD", "5:LOOP"},
        {"#define TWO \\\n WORD\ny = WORD;", "6:WORD"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i][0]);
        const struct macro_uses uses =
            macro_uses_find(format_text("\n\n\n%s\n", rows[i][0]), macros, COUNT_OF(macros));
        struct texts found = {0};
        for (size_t j = 0; j < uses.count; j++) {
            const struct macro *macro = uses.all[j].macro;
            texts_add(&found, format_text("%" PRIu32 ":%.*s", uses.all[j].line,
                                          (int)macro_name_length(macro), macro->definition));
        }
        CHECK_TEXT(texts_join(&found, " ", SIZE_MAX), rows[i][1]);
        free(uses.all);
    }
}

const struct unit_test unit_tests[] = {TEST(a_line_uses_the_macros_that_it_expands), {0}};
