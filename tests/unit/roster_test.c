/* roster_test.c - An export becomes one row for each person. Nothing is graded here. */
#include <string.h>
#include <utime.h>

#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/roster.h"

#define MOST_FILES 10

struct export
{
    const char *layout;
    const char *files[MOST_FILES]; /* "PATH", which holds its own name, or "PATH=CONTENT" */
    const char *rows;              /* a line for each: LABEL|FILE|late, doubt or problem */
};

static const char *const nothing_skipped[] = {"", ""};

static const char *part_of(const char *row, const char *name)
{
    const char *text = content_of(format_text("%s/%s", row, name));
    return text ? text : "";
}

static const char *rows_in(const char *folder)
{
    static const char *const marks[] = {"late", "doubt", "problem"};
    const char *text = "";
    for (int number = 1;; number++) {
        const char *row = format_text("%s/%d", folder, number);
        if (!is_folder(row))
            return text;
        EXTEND(text, "%s|%s|", part_of(row, "label"), part_of(row, "file"));
        for (size_t i = 0; i < COUNT_OF(marks); i++)
            EXTEND(text, "%s", *part_of(row, marks[i]) ? marks[i] : "");
        EXTEND(text, "\n");
    }
}

static void check_export(const struct export *export)
{
    for (const char *const *file = export->files; *file; file++) {
        const size_t length = strcspn(*file, "=");
        const char *content = (*file)[length] ? *file + length + 1 : *file;
        const char *path =
            scratch_file(format_text("export/%.*s", (int)length, *file), content, strlen(content));
        utime(path, &(struct utimbuf){0});
    }
    const char *rows = scratch_path("rows/.");
    CHECK_TEXT(roster_write(scratch_path("export"), rows, nothing_skipped).layout, export->layout);
    CHECK_TEXT(rows_in(rows), export->rows);
}

static void canvas(void)
{
    check_export(
        &(struct export){"Canvas",
                         {"leeann_101_9_mm.c", "leeann_101_10_mm-1.c", "leeann_101_11_report.pdf",
                          "leeann_102_5_mm.c", "o_neil_LATE_103_7_mm.c", "wu_104_text.html",
                          "xi_105_3_mm.c", "xi_105_4_lab.rar"},
                         "leeann (101)|mm-1.c|\n"
                         "leeann (102)|mm.c|\n"
                         "o_neil (103)|mm.c|late\n"
                         "wu (104)||problem\n"
                         "xi (105)|mm.c|doubt\n"});
}

static void moodle(void)
{
    check_export(&(struct export){"Moodle",
                                  {"Ann Lee_7_assignsubmission_file_/mm.c",
                                   "Ann Lee_7_assignsubmission_onlinetext_/onlinetext.html",
                                   "Bo Wu_8_assignsubmission_file/v9/mm.c",
                                   "Bo Wu_8_assignsubmission_file/v10/mm.c", "index.html"},
                                  "Ann Lee (7)|mm.c|\n"
                                  "Bo Wu (8)|v10/mm.c|doubt\n"});
}

static void blackboard(void)
{
    check_export(&(struct export){"Blackboard",
                                  {"Lab_5_a_lee_attempt_2026-01-02-09-00-00_mm (3).c",
                                   "Lab_5_a_lee_attempt_2026-01-10-08-00-00_mm.c",
                                   "Lab_5_a_lee_attempt_2026-01-10-08-00-00.txt",
                                   "Lab_5_bwu_attempt_2026-01-02-09-00-00_mm.c",
                                   "Lab_5_bwu_attempt_2026-01-03-09-00-00_report.pdf",
                                   "Lab_5_bwu_attempt_2026-01-03-09-00-00.txt=Name: Bo Wu (bwu)\n"},
                                  "a_lee|mm.c|\n"
                                  "Bo Wu (bwu)||problem\n"});
}

static void gradescope(void)
{
    static const char metadata[] = "assignment_1_export/submission_metadata.yml=---\n"
                                   "submission_12:\n"
                                   "  :submitters:\n"
                                   "  - :name: 'Cy O''Neil'\n"
                                   "    :sid:\n"
                                   "    :email: cy@example.edu\n"
                                   "  :history:\n"
                                   "  - :submitters:\n"
                                   "    - :name: Not Here\n"
                                   "submission_1:\n"
                                   "  :submitters:\n"
                                   "  - :name: Ann Lee\n"
                                   "    :sid: '07'\n"
                                   "  - :sid: 8\n"
                                   "    :name: \"Zo\\u00EB\"\n";
    check_export(&(struct export){"Gradescope",
                                  {"assignment_1_export/submission_1/mm.c",
                                   "assignment_1_export/submission_12/mm.c",
                                   "assignment_1_export/submission_3/mm.c", metadata},
                                  "Ann Lee (07)|submission_1/mm.c|\n"
                                  "Zoë (8)|submission_1/mm.c|\n"
                                  "Cy O'Neil (cy@example.edu)|submission_12/mm.c|\n"
                                  "submission_3|submission_3/mm.c|doubt\n"});
}

static void make_handin(void)
{
    check_export(&(struct export){"make handin",
                                  {"a-team-9-mm.c", "a-team-10-mm.c", "b-1-mm.c"},
                                  "a-team|a-team-10-mm.c|\n"
                                  "b|b-1-mm.c|\n"});
}

static void a_plain_folder_with_a_copy(void)
{
    check_export(&(struct export){"one file or folder for each student",
                                  {"ann/mm.c=same", "ann/old/mm.c=same", "bo.c"},
                                  "ann|mm.c|\n"
                                  "bo.c|bo.c|\n"});
}

static void an_export_in_a_rar_file_is_refused_by_name(void)
{
    const char *path = scratch_file("class.zip", BYTES("Rar! and so on"));
    CHECK_CONTAINS(roster_write(path, scratch_path("rows/."), nothing_skipped).problem,
                   "class.zip is a rar or 7z file");
}

const struct unit_test unit_tests[] = {
    TEST(canvas),
    TEST(moodle),
    TEST(blackboard),
    TEST(gradescope),
    TEST(make_handin),
    TEST(a_plain_folder_with_a_copy),
    TEST(an_export_in_a_rar_file_is_refused_by_name),
    {0},
};
