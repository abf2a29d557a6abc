/* attempt.c - Runs the build and the driver confined and within limits, and words what happened. */
#include "tools/grade/lib/attempt.h"

#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clock.h"
#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "tools/grade/lib/command.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/source.h"
#include "tools/grade/lib/unpacking.h"

/* Processor time. tools/grade/confine.c enforces the first. handin.sh has RUN_SECS too. */
#define BUILD_SECS 20
#define RUN_SECS 100

/*
 * By the clock, a step gets this many times as long, unless the platform stops waiting before that.
 */
#define CLOCK_FACTOR 10

/*
 * After its limit, the driver needs this share of it, and these seconds, to explain and to report.
 */
#define REPORT_SHARE 0.25
#define REPORT_SECS 15

#define LINE_COLUMNS 1000
#define REASON_COLUMNS 200

/* The exit statuses of rules.sh. */
enum { RULES_KEPT, RULES_BROKEN, RULES_NO_BUILD, RULES_UNSAFE };

/* A failure may be the disk's, unless there is room for as much as the largest file of a build. */
#define ROOM_MIB 32

/* Shell commands. The first gets the job's folder as $0, and a script of ours with its arguments.
 */
static const char run_confined[] =
    "export TMPDIR=\"$0\" MM=\"$0/mm.c\" "
    "CONFINE=\"$EMULATOR $BUILD/tools/grade/confine\"; exec sh \"$@\"";
static const char run_driver[] =
    "export TMPDIR=\"$0\"; set -f; exec $EMULATOR \"$@\" $(cat reference/args)";

struct job {
    const struct grader *grader;
    const char *source; /* a copy in UTF-8, named mm.c */
    const char *messages,
        *output; /* what all steps wrote to standard error, and the last to standard output */
};

/* ---- Text ---- */

/*
 * Plain ASCII is valid in any encoding. The file's folder is left out, as the student knows none.
 */
static const char *plain_text(const struct job *job, const char *text, size_t size)
{
    const char *folder = format_text("%s/", job->grader->work);
    char *plain = arena_allocate(&message_arena, size + 1), *end = plain;
    for (size_t at = 0, column = 0; at < size; at++) {
        if (strncmp(text + at, folder, strlen(folder)) == 0) {
            at += strlen(folder) - 1;
            continue;
        }
        column = text[at] == '\n' ? 0 : column + 1;
        if (column <= LINE_COLUMNS)
            *end++ =
                (char)(text[at] == '\n' || (text[at] >= ' ' && text[at] <= '~') ? text[at] : '?');
    }
    return plain;
}

/* In plain ASCII, or "". */
static const char *text_of_file(const struct job *job, const char *path)
{
    size_t size = 0;
    char *text = read_file(path, &size);
    const char *plain = text ? plain_text(job, text, size) : "";
    free(text);
    return plain;
}

static struct texts lines_of(const char *text)
{
    struct texts lines = {0};
    for (size_t length; *text; text += length + (text[length] == '\n')) {
        length = strcspn(text, "\n");
        texts_add(&lines, format_text("%.*s", (int)length, text));
    }
    return lines;
}

/* Only to quote it in a reason. */
static const char *first_error(const char *messages)
{
    const struct texts lines = lines_of(messages);
    const char *line = lines.count ? lines.items[0] : "";
    for (size_t i = lines.count; i-- > 0;)
        if (strstr(lines.items[i], "error: ") || strstr(lines.items[i], "undefined ref"))
            line = lines.items[i];
    const char *words = strstr(line, "error: ");
    return format_text("%.*s", REASON_COLUMNS, words ? words + strlen("error: ") : line);
}

/* Without progress lines, and without the table of waste that a suite of one valid trace gets. */
static const char *short_report(const struct texts *lines)
{
    struct texts kept = {0};
    bool is_in_table = false;
    for (size_t i = 0; i < lines->count; i++) {
        const char *line = lines->items[i];
        is_in_table |= starts_with(line, "Waste in ") && strstr(line, ", at the peak");
        if (!is_in_table && !starts_with(line, "Reading tracefile") &&
            !starts_with(line, "Checking mm_malloc"))
            texts_add(&kept, format_text("%s\n", line));
        is_in_table &= *line != '\0';
    }
    return texts_join(&kept, "", SIZE_MAX);
}

/* The bar keeps a line of the allocator's from passing for ours. */
static const char *quoted_messages(const char *messages)
{
    struct texts lines = lines_of(messages);
    for (size_t i = 0; i < lines.count; i++)
        lines.items[i] = format_text("| %s\n", lines.items[i]);
    return lines.count
               ? format_text("\nMessages from the compiler, the driver and the allocator:\n%s",
                             texts_join(&lines, "", SIZE_MAX))
               : "";
}

/* ---- Steps ---- */

static double secs_left(const struct job *job)
{
    return job->grader->deadline - clock_seconds();
}

static struct ending run_step(struct job *job, const char *const *command, double secs)
{
    const char *path = format_text("%s/output", job->grader->work);
    char *errors = NULL;
    size_t size = 0;
    FILE *stream = or_die(open_memstream(&errors, &size));
    const struct ending ending = run_limited(command, secs, path, stream);
    fclose(stream);
    EXTEND(job->messages, "%s", plain_text(job, errors, size));
    free(errors);
    job->output = text_of_file(job, path);
    return ending;
}

/* Runs a script that compiles the job's file, with more arguments if `program` is not NULL. */
static struct ending run_script(struct job *job, const char *script, const char *program)
{
    const char *command[] = {"sh",   "-c",    run_confined, job->grader->work,
                             script, program, job->source,  NULL};
    return run_step(job, command, fmin(BUILD_SECS * CLOCK_FACTOR, secs_left(job) - REPORT_SECS));
}

/* ---- Faults of the machine and of the instructor ---- */

static bool has_room_in(const char *folder)
{
    static char zeros[1 << 20];
    const char *path = format_text("%s/room-%ld", folder, (long)getpid());
    FILE *file = fopen(path, "wb");
    size_t mib = 0;
    while (file && mib < ROOM_MIB && fwrite(zeros, sizeof zeros, 1, file) == 1)
        mib++;
    const bool has_room = file && fclose(file) == 0 && mib == ROOM_MIB;
    unlink(path);
    return has_room;
}

/* It may have been full only for a moment. The compiler also quotes the file, which proves nothing.
 */
static bool has_met_full_disk(const struct job *job)
{
    static const int errors[] = {ENOSPC, EDQUOT};
    char *source = read_file(job->source, NULL);
    bool is_said = false;
    for (size_t i = 0; source && i < COUNT_OF(errors); i++)
        is_said |=
            strstr(job->messages, strerror(errors[i])) && !strstr(source, strerror(errors[i]));
    free(source);
    return is_said || !has_room_in(job->grader->work) || !has_room_in("build");
}

/* Returns NULL if every trace was whole, and was run. */
static const char *fault_in_traces(const struct job *job, const struct json *traces)
{
    for (const struct json *trace = traces->items; trace && trace < traces->items + traces->count;
         trace++) {
        const char *name = json_text(trace, "name"), *skipped = json_text(trace, "skipped");
        if (json_is_true(trace, "cut_short"))
            return format_text(
                "The trace %s is cut short: it has fewer requests than its header says.", name);
        if (*skipped && !job->grader->is_rehearsal)
            return format_text("The trace %s cannot be run here: %s. Is there a `ulimit -v`?", name,
                               skipped);
    }
    return NULL;
}

static void blame_grader(struct attempt *attempt, const char *reason)
{
    attempt->failure = FAILURE_GRADER;
    attempt->reason = reason;
}

/* ---- The attempt ---- */

static void sum_up(const struct job *job, struct attempt *attempt)
{
    struct entry entry = {.result = json_parse(attempt->json)};
    entry_sum_up(&entry);
    const double deduction = json_number(entry.result, "deduction");
    attempt->score = rint(fmax(json_number(entry.result, "graded_score"), 0));
    const struct json *doubts = json_member(entry.result, "doubts");
    if (doubts->count)
        attempt->doubt = format_text("The score may be wrong: %s", doubts->items[0].text);
    const char *fault = fault_in_traces(job, entry.traces);
    if (fault) {
        blame_grader(attempt, fault);
    } else if (*entry.kind) {
        attempt->failure = FAILURE_TRACE;
        attempt->reason = format_text("%s: %s", entry.kind, entry.reason);
    } else if (attempt->score == 0) {
        attempt->failure = FAILURE_LOW_SCORE;
        attempt->reason = format_text("every trace is valid, but space and speed earn %.0f points, "
                                      "which the course records as 0",
                                      fmax(json_number(entry.result, "score"), 0));
    } else if (deduction > 0) {
        attempt->reason = format_text("%.0f points off for global variables", deduction);
    }
    json_free(entry.result);
}

/* Nothing that the allocator prints can get into the JSON, or into the driver's standard output. */
static void run_traces(struct job *job, const char *program, struct attempt *attempt)
{
    const char *saved = format_text("%s/result.json", job->grader->work);
    const double secs =
        fmax(fmin(RUN_SECS * CLOCK_FACTOR, (secs_left(job) - REPORT_SECS) / (1 + REPORT_SHARE)), 1);
    const char *command[] = {"sh",
                             "-c",
                             run_driver,
                             job->grader->work,
                             program,
                             "--confine",
                             "-V",
                             "-A",
                             "--waste",
                             "-t",
                             "traces",
                             "--save-json",
                             saved,
                             "--total-secs",
                             format_text("%d", RUN_SECS),
                             "--clock-secs",
                             format_text("%.0f", secs),
                             NULL};
    unlink(saved);
    const struct ending ending = run_step(job, command, secs * (1 + REPORT_SHARE) + REPORT_SECS);
    char *json = read_file(saved, NULL);
    struct texts lines = lines_of(job->output);
    if (ending.timed_out) {
        blame_grader(attempt, "The driver did not report in time.");
    } else if (!json || ending.status != 0 || !lines.count) {
        attempt->failure = FAILURE_DRIVER;
        attempt->reason = "The allocator ended or stopped the driver itself, so it scores 0.";
    } else {
        attempt->json = format_text("%s", json);
        attempt->autolab_line = lines.items[--lines.count];
        attempt->report = short_report(&lines);
        sum_up(job, attempt);
    }
    free(json);
}

/* The caller frees it. NULL if it cannot be read. */
static char *read_good_allocator(size_t *size)
{
    FILE *unpacked = open_filter(GOOD_ALLOCATOR, "gzip -dc");
    char *text = read_stream(unpacked, size);
    if (pclose(unpacked) == 0)
        return text;
    free(text);
    return NULL;
}

static struct job start_job(const struct grader *grader, const char *path)
{
    struct job job = {
        .grader = grader, .source = format_text("%s/mm.c", grader->work), .messages = ""};
    size_t size = 0;
    char *text =
        strcmp(path, GOOD_ALLOCATOR) == 0 ? read_good_allocator(&size) : read_source(path, &size);
    mkdir(grader->work, 0700);
    FILE *out = text ? fopen(job.source, "wb") : NULL;
    bool is_copied = out && fwrite(text, 1, size, out) == size;
    is_copied = out && fclose(out) == 0 && is_copied;
    if (!is_copied) {
        job.messages = text ? format_text("The file cannot be copied: %s.", strerror(errno))
                            : "The file " TOO_LARGE_FOR_SOURCE ".";
        job.source = NULL;
    }
    free(text);
    return job;
}

static void build_and_run(struct job *job, const char *program, struct attempt *attempt)
{
    const struct ending build = run_script(job, "tools/build/driver.sh", program);
    if (build.timed_out) {
        blame_grader(attempt, "The machine was too slow to compile the file in time.");
        return;
    }
    const char *status = build.status ? "" : text_of_file(job, format_text("%s.status", program));
    const long rules = *status ? strtol(status, NULL, 10) : RULES_NO_BUILD;
    const struct texts broken = lines_of(text_of_file(job, format_text("%s.rules", program)));
    if (rules == RULES_KEPT || (rules == RULES_BROKEN && job->grader->measures_all))
        run_traces(job, program, attempt);
    if (rules == RULES_KEPT || attempt->failure == FAILURE_GRADER)
        return;
    if ((rules == RULES_BROKEN || rules == RULES_UNSAFE) && broken.count) {
        attempt->failure = FAILURE_RULE;
        attempt->reason =
            format_text("%s. That scores 0. `make rules` makes the same check.", broken.items[0]);
        attempt->report = format_text("%s\n", texts_join(&broken, "\n", 40));
    } else {
        attempt->failure = FAILURE_BUILD;
        attempt->reason =
            format_text("mm.c does not compile, so it scores 0: %s",
                        build.status ? first_error(job->messages)
                                     : "it must also compile with -O0, for the rules");
    }
}

struct attempt attempt_file(const struct grader *grader, const char *path)
{
    struct attempt attempt = {
        .reason = "", .doubt = "", .json = "", .autolab_line = "", .report = "", .score = NAN};
    struct job job = start_job(grader, path);
    if (!job.source) {
        blame_grader(&attempt, job.messages);
        return attempt;
    }
    const char *program = format_text("%s/mdriver", grader->work);
    build_and_run(&job, program, &attempt);
    if (attempt.failure && attempt.failure != FAILURE_GRADER && has_met_full_disk(&job))
        blame_grader(&attempt, "The disk is full, or nearly. Make room in TMPDIR and in build/.");
    EXTEND(attempt.report, "%s", quoted_messages(job.messages));
    unlink(program);
    return attempt;
}

struct fingerprint fingerprint_file(const struct grader *grader, const char *path)
{
    struct job job = start_job(grader, path);
    if (!job.source || run_script(&job, "tools/grade/fingerprint.sh", NULL).status != 0)
        return (struct fingerprint){"", ""};
    const struct texts lines = lines_of(job.output);
    return (struct fingerprint){lines.count > 0 ? lines.items[0] : "",
                                lines.count > 1 ? lines.items[1] : ""};
}
