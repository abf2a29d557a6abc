/* roster_test.c - An export becomes one row for each person. Nothing is graded here. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utime.h>

#include "driver/base/random.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/names.h"
#include "tools/grade/lib/roster.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/submission.h"

#define MOST_FILES 12
#define GUESS LAYOUT_COUNT

#define STARTER                                                                           \
    "int mm_init(void) { return 0; } void *mm_malloc(size_t n) { return bump(n); } void " \
    "mm_free(void *p) {}"

#define WORK_TEXT "mm_init() {} malloc() {}"

static const char *allocator(size_t number)
{
    return format_text(
        "int mm_init(void) { return %zu; }\nvoid *mm_malloc(size_t n)\n{ return 0; }\n", number);
}

static void put(const char *export, const char *name, const char *content)
{
    utime(scratch_file(format_text("%s/%s", export, name), content, strlen(content)),
          &(struct utimbuf){0});
}

static struct roster read_export(const char *export, enum layout layout)
{
    uint64_t starter = outline_of(STARTER).code;
    struct search search = {
        .work = scratch_path("work/."), .starters = &starter, .starter_count = 1};
    return roster_read(scratch_path(export), layout, &search, &(struct texts){0});
}

/* ---- Layouts ---- */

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
                               "  - :name: Ann\n      Lee\n"
                               "    :sid: '07'\n"
                               "  - :sid: 8\n"
                               "    :name: \"Zo\\u00EB\"\n";

static const struct export
{
    const char *title;
    enum layout asked, found;
    /* "PATH=CONTENT", or a PATH. That is an allocator of its own if it has ".c" in it. */
    const char *files[MOST_FILES];
    const char *rows; /* a line for each: LABEL|ID|NAME|FILE|late, doubt or problem */
}
exports[] = {
    {"Canvas",
     GUESS,
     LAYOUT_CANVAS,
     {"leeann_101_9_mm.c", "leeann_101_10_mm-1.c", "leeann_101_11_report.pdf", "leeann_102_5_mm.c",
      "o_neil_LATE_103_7_mm.c", "wu_104_text.html", "xi_105_3_mm.c", "xi_105_4_lab.rar"},
     "leeann (101)|101|leeann|mm-1.c|doubt\n"
     "leeann (102)|102|leeann|mm.c|\n"
     "o_neil (103)|103|o_neil|mm.c|late\n"
     "wu (104)|104|wu||problem\n"
     "xi (105)|105|xi|mm.c|doubt\n"},
    {"Canvas renames files",
     GUESS,
     LAYOUT_CANVAS,
     {"ann_101_7_mm-1-1.c", "ann_101_8_memlib.c=void *mem_sbrk(int n) {}",
      "bo_102_9_mm-0b1e4c2a-77aa-4c3e-9f10-2f6d8e5a1b3c.c", ("cy_103_12_mm.c=" STARTER),
      "cy_103_11_mm_final.c", "di_104_13_2026_lab.c", "ed_105_14_memlib.c=int x;"},
     "ann (101)|101|ann|mm-1-1.c|\n"
     "bo (102)|102|bo|mm-0b1e4c2a-77aa-4c3e-9f10-2f6d8e5a1b3c.c|\n"
     "cy (103)|103|cy|mm_final.c|doubt\n"
     "di (104)|104|di|2026_lab.c|\n"
     "ed (105)|105|ed||problem\n"},
    {"Canvas groups",
     GUESS,
     LAYOUT_CANVAS,
     {"team_1_501_70_mm.c", "team_1_501_71_notes.txt", "team_12_LATE_502_72_mm.c",
      "2024_503_73_mm.c", "404_1_504_74_mm.c"},
     "2024 (503)|503|2024|mm.c|\n"
     "404_1 (504)|504|404_1|mm.c|\n"
     "team_1 (501)|501|team_1|mm.c|\n"
     "team_12 (502)|502|team_12|mm.c|late\n"},
    {"Canvas anonymous",
     GUESS,
     LAYOUT_CANVAS,
     {"anon_aB3dE_70_mm.c", "anon_ab3de_71_mm.c", "LATE_anon_12345_72_mm.c", "anon_Zz9_text.html"},
     "anon (12345)|12345|anon|mm.c|late\n"
     "anon (Zz9)|Zz9|anon||problem\n"
     "anon (aB3dE)|aB3dE|anon|mm.c|\n"
     "anon (ab3de)|ab3de|anon|mm.c|\n"},
    {"like Canvas",
     GUESS,
     LAYOUT_CANVAS,
     {("cs_2101_20210001_ann.c=" WORK_TEXT), ("cs_2101_20210002_bo.c=" WORK_TEXT)},
     "cs (2101)|2101|cs|bo.c|doubt\n"},
    {"Canvas, named, with a starter",
     LAYOUT_CANVAS,
     LAYOUT_CANVAS,
     {("cy_103_12_mm.c=" STARTER), "cy_103_11_mm_final.c", ("di_104_13_mm.c=" STARTER)},
     "cy (103)|103|cy|mm_final.c|\n"
     "di (104)|104|di|mm.c|doubt\n"},
    {"Canvas by order",
     LAYOUT_CANVAS,
     LAYOUT_CANVAS,
     {"ann_2101_1_a.c", "ann_2101_2_b.c"},
     "ann (2101)|2101|ann|a.c|doubt\n"},
    {"Moodle",
     GUESS,
     LAYOUT_MOODLE,
     {"Ann Lee_7_assignsubmission_file_/mm.c",
      "Ann Lee_7_assignsubmission_onlinetext_/onlinetext.html",
      "Bo Wu_8_assignsubmission_file/v9/mm.c", "Bo Wu_8_assignsubmission_file/v10/mm.c",
      "Cy_9_assignsubmission_file_mine.c", "index.html"},
     "Ann Lee (7)|7|Ann Lee|mm.c|\n"
     "Bo Wu (8)|8|Bo Wu|v10/mm.c|doubt\n"
     "Cy (9)|9|Cy|mine.c|\n"},
    {"Blackboard",
     GUESS,
     LAYOUT_BLACKBOARD,
     {"Lab_5_a_lee_attempt_2026-01-02-09-00-00_mm (3).c",
      "Lab_5_a_lee_attempt_2026-01-10-08-00-00_mm.c",
      "Lab_5_a_lee_attempt_2026-01-10-08-00-00.txt=Name: Ann (a_lee)",
      "Lab_5_bwu_attempt_2026-01-02-09-00-00_mm.c",
      "Lab_5_bwu_attempt_2026-01-03-09-00-00_report.pdf",
      "Lab_5_bwu_attempt_2026-01-03-09-00-00.txt=Name: Bo Wu (bwu)\n",
      "Lab_5_cy_attempt_2026-01-02-09-00-00_mine.c",
      ("Lab_5_cy_attempt_2026-01-03-09-00-00_mm.c=" STARTER)},
     "Ann (a_lee)|a_lee|Ann|mm.c|\n"
     "Bo Wu (bwu)|bwu|Bo Wu|mm.c|doubt\n"
     "cy|cy||mine.c|doubt\n"},
    {"Blackboard in Dutch",
     GUESS,
     LAYOUT_BLACKBOARD,
     {"Lab_jan_poging_2026-01-02-09-00-00_mm.c",
      "Lab_jan_poging_2026-01-02-09-00-00.txt=Naam: Jan Smit (jan)\r\n"},
     "Jan Smit (jan)|jan|Jan Smit|mm.c|\n"},
    {"Blackboard in Chinese",
     GUESS,
     LAYOUT_BLACKBOARD,
     {"实验_2021_尝试_2026-01-02-09-00-00_mm.c",
      "实验_2021_尝试_2026-01-02-09-00-00.txt=名称：张三 (2021)\n"},
     "张三 (2021)|2021|张三|mm.c|\n"},
    {"like Blackboard",
     GUESS,
     LAYOUT_PLAIN,
     {"l_a_2026-01-02-09-00-00.c", "l_b_2026-01-03-09-00-00.c"},
     "l_a_2026-01-02-09-00-00.c||l_a_2026-01-02-09-00-00.c|l_a_2026-01-02-09-00-00.c|\n"
     "l_b_2026-01-03-09-00-00.c||l_b_2026-01-03-09-00-00.c|l_b_2026-01-03-09-00-00.c|\n"},
    {"Blackboard's form, with no receipts",
     GUESS,
     LAYOUT_BLACKBOARD,
     {"cs213_lab6_2026-01-02-09-00-00_ann.c", "cs213_lab6_2026-01-03-09-00-00_bo.c"},
     "cs213|cs213||bo.c|doubt\n"},
    {"Brightspace",
     GUESS,
     LAYOUT_BRIGHTSPACE,
     {"39-25 - Ann Lee - Sep 24, 2024 1126 AM/a.c", "39-25 - Ann Lee - Sep 24, 2024 926 PM/b.c",
      "39-25 - Ann Lee - Sep 24, 2024 1230 PM/c.c", "40-25 - Bo - Wu - Oct 1, 2024 1205 AM/d.c",
      "40-25 - Bo - Wu - Sep 30, 2024 1159 PM/e.c", "index.html"},
     "Ann Lee (39)|39|Ann Lee|b.c|\n"
     "Bo - Wu (40)|40|Bo - Wu|d.c|\n"},
    {"Gradescope",
     GUESS,
     LAYOUT_GRADESCOPE,
     {"assignment_1_export/submission_1/mm.c", "assignment_1_export/submission_12/mm.c",
      "assignment_1_export/submission_3/mm.c", metadata},
     "Ann Lee (07)|07|Ann Lee|submission_1/mm.c|\n"
     "Zoë (8)|8|Zoë|submission_1/mm.c|\n"
     "Cy O'Neil (cy@example.edu)|cy@example.edu|Cy O'Neil|submission_12/mm.c|\n"
     "submission_3||submission_3|submission_3/mm.c|doubt\n"},
    {"Autolab",
     GUESS,
     LAYOUT_AUTOLAB,
     {"a_1@b.edu_9_mm.c", "a_1@b.edu_10_mm.c", "c@b.edu_c@b.edu_1_mm.c", "c@b.edu_2_mm.c"},
     "a_1@b.edu|a_1@b.edu||a_1@b.edu_10_mm.c|\n"
     "c@b.edu|c@b.edu||c@b.edu_2_mm.c|\n"},
    {"Autolab with _ in the hand-in's name",
     GUESS,
     LAYOUT_AUTOLAB,
     {"9_a@b.edu_malloc_lab.c", "10_a@b.edu_malloc_lab.c", "1_c@b.edu_malloc_lab.c"},
     "a@b.edu|a@b.edu||10_a@b.edu_malloc_lab.c|\n"
     "c@b.edu|c@b.edu||1_c@b.edu_malloc_lab.c|\n"},
    {"Autolab's form, with several hand-in names",
     GUESS,
     LAYOUT_AUTOLAB,
     {"ta@b.edu_1_ann.c", "ta@b.edu_2_bo.c", "c@b.edu_1_mm.c", "c@b.edu_2_handin.tar"},
     "c@b.edu|c@b.edu||c@b.edu_1_mm.c|doubt\n"
     "ta@b.edu|ta@b.edu||ta@b.edu_2_bo.c|doubt\n"},
    {"make handin",
     GUESS,
     LAYOUT_HANDIN,
     {"a-team-9-mm.c", "a-team-10-mm.c", "b-1-mm.c", "late.c"},
     "a-team||a-team|a-team-10-mm.c|doubt\n"
     "b||b|b-1-mm.c|\n"
     "late.c||late.c|late.c|\n"},
    {"make handin, named",
     LAYOUT_HANDIN,
     LAYOUT_HANDIN,
     {"a-9-mm.c", "a-10-mm.c", ("late/1/mm.c=" WORK_TEXT), ("late/2/mm.c=" WORK_TEXT)},
     "a||a|a-10-mm.c|\n"
     "late||late|2/mm.c|doubt\n"},
    {"ids like versions",
     GUESS,
     LAYOUT_PLAIN,
     {"lab5-20210001-mm.c", "lab5-20210002-mm.c"},
     "lab5-20210001-mm.c||lab5-20210001-mm.c|lab5-20210001-mm.c|\n"
     "lab5-20210002-mm.c||lab5-20210002-mm.c|lab5-20210002-mm.c|\n"},
    {"sections",
     GUESS,
     LAYOUT_PLAIN,
     {"a/ann/mm.c", ("a/bo/mm.c=" STARTER), ("b/cy/mm.c=" WORK_TEXT), ("b/di/mm.c=" WORK_TEXT)},
     "a||a|ann/mm.c|doubt\n"
     "b||b|cy/mm.c|doubt\n"},
    {"sections, by file",
     LAYOUT_FILES,
     LAYOUT_FILES,
     {"a/ann/mm.c", ("a/bo/mm.c=" STARTER), "a/cy.rar", "a/di.rar", "b/report.pdf", "ed.c",
      "marks.xlsx"},
     "a/ann/mm.c||a/ann/mm.c|ann/mm.c|\n"
     "a/bo/mm.c||a/bo/mm.c|bo/mm.c|doubt\n"
     "a/cy.rar||a/cy.rar||problem\n"
     "a/di.rar||a/di.rar||problem\n"
     "b||b||problem\n"
     "ed.c||ed.c|ed.c|\n"},
    {"plain by order", LAYOUT_PLAIN, LAYOUT_PLAIN, {"a-1-mm.c"}, "a-1-mm.c||a-1-mm.c|a-1-mm.c|\n"},
    {"a copy is no rival",
     LAYOUT_PLAIN,
     LAYOUT_PLAIN,
     {"ann/mm.c=mm_init() {} malloc() {} char *team = \"a\";",
      "ann/old/mm.c.bak=mm_init(){}/**/malloc(){}char*team=\"b\";", "bo.c=not C"},
     "ann||ann|mm.c|\n"
     "bo.c||bo.c|bo.c|\n"},
    {"the handout's example beside a starter",
     LAYOUT_PLAIN,
     LAYOUT_PLAIN,
     {("ann/mm.c=" STARTER), "ann/book.c=mm_init() {} malloc() {}", ("bo/mm.c=" STARTER),
      "bo/book.c=mm_init() {} malloc() {}"},
     "ann||ann|book.c|doubt\n"
     "bo||bo|book.c|doubt\n"},
};

static const char *rows_of(const struct roster *roster)
{
    const char *text = "";
    for (const struct submission *each = roster->submissions;
         each < roster->submissions + roster->count; each++)
        for (const struct person *person = each->people; person < each->people + each->people_count;
             person++)
            EXTEND(text, "%s|%s|%s|%s|%s%s%s\n", person->label, person->id, person->name,
                   each->file, each->is_late ? "late" : "", *each->doubt ? "doubt" : "",
                   *each->problem ? "problem" : "");
    return text;
}

static void each_platforms_names(void)
{
    for (size_t row = 0; row < COUNT_OF(exports); row++) {
        const struct export *export = &exports[row];
        testing(export->title);
        for (size_t i = 0; export->files[i]; i++) {
            const char *file = export->files[i];
            const size_t length = strcspn(file, "=");
            put(export->title, format_text("%.*s", (int)length, file),
                file[length]         ? file + length + 1
                : strstr(file, ".c") ? allocator(i)
                                     : file);
        }
        struct roster roster = read_export(export->title, export->asked);
        CHECK_TEXT(layout_title(roster.layout), layout_title(export->found));
        CHECK_TEXT(rows_of(&roster), export->rows);
        roster_free(&roster);
    }
}

static void an_export_in_a_rar_file_is_refused_by_name(void)
{
    scratch_file("class.zip", BYTES("Rar! and so on"));
    CHECK_CONTAINS(read_export("class.zip", GUESS).problem, "class.zip is a rar or 7z file");
}

static void an_allocator_is_known_by_what_it_defines(void)
{
    static const struct {
        const char *text;
        bool is_allocator;
    } rows[] = {
        {"int mm_init(void) { oops \n void *mm_malloc(size_t n) {", true},
        {"bool mm_init(void)\r\n/* c */ {} void *malloc(size_t) {}", true},
        {"int mm_init(void); void *mm_malloc(size_t);", false},
        {"int main() { if (mm_init()) { while (mm_malloc(1)) {} } }", false},
        {"/* mm_init() {} */ char *s = \"mm_init() {}\"; // mm_init() {}\n mm_malloc() {}", false},
        {"", false},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].text);
        CHECK(outline_of(rows[i].text).is_allocator == rows[i].is_allocator);
    }
}

static void what_cannot_be_opened_is_a_doubt(void)
{
    static const char *const names[] = {"link.c", "folder", "big.c", "notes"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        put("class", format_text("%zu/mm.c", i), allocator(i));
    CHECK(symlink("mm.c", scratch_path("class/0/link.c")) == 0);
    CHECK(symlink("..", scratch_path("class/1/folder")) == 0);
    CHECK(truncate(scratch_file("class/2/big.c", "", 0), (SOURCE_MIB << 20) + 1) == 0);
    CHECK(symlink("mm.c", scratch_path("class/3/notes")) == 0);
    struct roster roster = read_export("class", GUESS);
    for (size_t i = 0; i < 3; i++)
        CHECK_CONTAINS(roster.submissions[i].doubt, names[i]);
    CHECK_TEXT(roster.submissions[3].doubt, "");
    roster_free(&roster);
}

static void one_c_file_is_a_class(void)
{
    put("class", "ann.c", allocator(1));
    struct roster roster = read_export("class/ann.c", GUESS);
    CHECK_TEXT(rows_of(&roster), "ann.c||ann.c|ann.c|\n");
    roster_free(&roster);
}

static void odd_bytes_in_a_name_are_spelt_out(void)
{
    CHECK_TEXT(readable_name("\xff\\\xff"), "%FF%5C%FF");
    CHECK_TEXT(readable_name("Zoë\n"), "Zoë%0A");
}

/* ---- Random classes ---- */

#define CLASSES 48
#define PEOPLE 7
#define MOST_EACH 4

enum content { WORK, UNTOUCHED, NO_ALLOCATOR };

struct made_file {
    enum content content;
    size_t number; /* of its allocator */
    size_t attempt;
};

/*
 * Each takes the person, the attempt from 1 up, a number that is new each time, and the file's
 * name.
 */
static const char *path_in(enum layout layout, size_t person, size_t attempt, size_t serial,
                           const char *name)
{
    switch (layout) {
    case LAYOUT_MOODLE:
        return format_text("p%zu_%zu_assignsubmission_file/%zu/%s", person, person, serial, name);
    case LAYOUT_BLACKBOARD:
        return format_text("Lab_p%zu_attempt_2026-01-0%zu-09-00-00_%zu %s", person, attempt, serial,
                           name);
    case LAYOUT_BRIGHTSPACE:
        return format_text("%zu-9 - p%zu - Sep 2, 2024 %zu15 PM/%zu/%s", person, person,
                           8 + attempt, serial, name);
    case LAYOUT_AUTOLAB:
        return format_text("p%zu@b.edu_%zu_%zu %s", person, 8 + attempt, serial, name);
    case LAYOUT_CANVAS:
        return format_text("p%zu_10%zu_%zu_%s", person, person, serial, name);
    default:
        return format_text("p%zu/%zu/%s", person, serial, name);
    }
}

static void check_accounted_for(const struct submission *submission, const struct made_file *files,
                                size_t count)
{
    const char *graded = *submission->path ? content_of(submission->path) : "";
    const struct made_file *chosen = NULL;
    bool has_work = false, has_starter = false;
    for (const struct made_file *file = files; file < files + count; file++) {
        has_work |= file->content == WORK;
        has_starter |= file->content == UNTOUCHED;
        if (file->content == WORK && strcmp(graded, allocator(file->number)) == 0 &&
            (!chosen || file->attempt > chosen->attempt))
            chosen = file;
    }
    CHECK(has_work == (chosen != NULL));
    CHECK(has_work || has_starter == (strcmp(graded, STARTER) == 0));
    CHECK(has_work || *submission->doubt || *submission->problem || !has_starter);
    for (const struct made_file *file = files; chosen && file < files + count; file++) {
        if (file->content != WORK || file->number == chosen->number)
            continue;
        CHECK(file->attempt <= chosen->attempt);
        CHECK(file->attempt < chosen->attempt || *submission->doubt);
    }
    if (count == 1 && has_work)
        CHECK_TEXT(submission->doubt, "");
}

static void every_allocator_of_a_random_class_is_accounted_for(void)
{
    static const enum layout layouts[] = {LAYOUT_PLAIN,      LAYOUT_MOODLE,      LAYOUT_CANVAS,
                                          LAYOUT_BLACKBOARD, LAYOUT_BRIGHTSPACE, LAYOUT_AUTOLAB};
    static const char *const names[] = {"mm.c",     "mm.c",       "mm (2).c",
                                        "mm-1-1.c", "mm_final.c", "memlib.c",
                                        "MM.C.txt", "answer",     "mm.c.bak"};
    uint64_t seed = 1;
    size_t serial = 0;
    for (size_t class = 0; class < CLASSES; class ++) {
        const enum layout layout = layouts[class % COUNT_OF(layouts)];
        const bool has_attempts = class % COUNT_OF(layouts) >= 3;
        const char *export = format_text("class %zu", class);
        struct made_file files[PEOPLE][MOST_EACH];
        size_t counts[PEOPLE];
        testing(export);
        for (size_t person = 0; person < PEOPLE; person++) {
            counts[person] = 1 + random_below(&seed, MOST_EACH);
            for (struct made_file *file = files[person]; file < files[person] + counts[person];
                 file++) {
                file->content = (enum content)(random_below(&seed, 4) % 3);
                file->number = 10 * person + random_below(&seed, 3);
                file->attempt = has_attempts ? 1 + random_below(&seed, 3) : 1;
                const char *contents[] = {allocator(file->number), STARTER, "int mm_init(void);"};
                put(export,
                    path_in(layout, person, file->attempt, ++serial,
                            names[random_below(&seed, COUNT_OF(names))]),
                    contents[file->content]);
            }
        }
        struct roster roster = read_export(export, GUESS);
        CHECK_TEXT(layout_title(roster.layout), layout_title(layout));
        CHECK_NUMBER(roster.count, PEOPLE);
        for (size_t person = 0; person < PEOPLE; person++)
            check_accounted_for(&roster.submissions[person], files[person], counts[person]);
        roster_free(&roster);
    }
}

/* Ways in which instructors file a class. Most of them look like a platform's. */
#define FILINGS 8

static const char *filed_as(size_t way, size_t group, size_t person)
{
    switch (way) {
    case 0:
        return format_text("section %zu/p%zu/mm.c", group, person);
    case 1:
        return format_text("year/%zu/monday/p%zu.c", group, person);
    case 2:
        return format_text("cs%zu_lab6_2026-01-%02zu-09-00-00_p%zu.c", group, person + 1, person);
    case 3:
        return format_text("cs_210%zu_2021%04zu_p%zu.c", group, person, person);
    case 4:
        return format_text("room%zu-%zu-mm.c", group, person);
    case 5:
        return format_text("ta%zu@b.edu_%zu_p%zu.c", group, person, person);
    case 6:
        return format_text("submission_%zu/p%zu/mm.c", group, person);
    default:
        return format_text("section %zu/p%zu_%zu_assignsubmission_file/mm.c", group, person,
                           person);
    }
}

/* Each person hands in one file: their own, the starter, or a copy of another's. */
static void no_row_of_several_people_is_sure(void)
{
    uint64_t seed = 2;
    for (size_t class = 0; class < (size_t)5 * FILINGS; class ++) {
        const char *export = format_text("class %zu", class);
        const size_t people = 2 + random_below(&seed, 12), groups = 1 + random_below(&seed, people);
        testing(export);
        for (size_t person = 0; person < people; person++) {
            const char *contents[] = {allocator(person), STARTER, allocator(0)};
            put(export, filed_as(class % FILINGS, random_below(&seed, groups), person),
                contents[random_below(&seed, COUNT_OF(contents))]);
        }
        struct roster guessed = read_export(export, GUESS),
                      by_file = read_export(export, LAYOUT_FILES);
        size_t files = 0;
        for (size_t i = 0; i < guessed.count; i++) {
            const struct submission *row = &guessed.submissions[i];
            files += row->paths.count;
            CHECK(row->paths.count == 1 || (row->may_be_several && *row->doubt));
        }
        CHECK_NUMBER(files, people);
        CHECK_NUMBER(by_file.count, people);
        roster_free(&guessed);
        roster_free(&by_file);
    }
}

const struct unit_test unit_tests[] = {
    TEST(each_platforms_names),
    TEST(an_export_in_a_rar_file_is_refused_by_name),
    TEST(an_allocator_is_known_by_what_it_defines),
    TEST(what_cannot_be_opened_is_a_doubt),
    TEST(one_c_file_is_a_class),
    TEST(odd_bytes_in_a_name_are_spelt_out),
    TEST(no_row_of_several_people_is_sure),
    TEST(every_allocator_of_a_random_class_is_accounted_for),
    {0},
};
