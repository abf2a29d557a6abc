/* output.c - One replay's printing is shown, or kept in files. That of the others is dropped. */
#include "driver/run/output.h"

#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>
#include <wchar.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/run/outcome.h"
#include "driver/run/run.h"

#define KEPT_BYTES 4096

static const int standard_fds[] = {STDOUT_FILENO, STDERR_FILENO};
static int usual_fds[2], nowhere;
static volatile sig_atomic_t is_limited;

/*
 * A printf in a loop can take minutes, even into /dev/null. But printf returns at once on a stream
 * that is set to wide characters. So a child prints to such a stream once its output is not wanted,
 * except while a correct allocator is timed: there its printing must count. A confined child can
 * open nothing, so both streams are made at the start.
 */
static FILE *deaf_stream, *buffered_stream;

void output_start(const struct run *run)
{
    for (size_t i = 0; i < COUNT_OF(standard_fds); i++)
        usual_fds[i] = dup(standard_fds[i]);
    nowhere = open("/dev/null", O_WRONLY);
    if (run->in_place)
        return;
    deaf_stream = or_die(fdopen(nowhere, "w"));
    buffered_stream = or_die(fdopen(nowhere, "w"));
    fwide(deaf_stream, 1);
}

bool output_uses(const struct run *run, int fd)
{
    for (size_t i = 0; i < COUNT_OF(standard_fds); i++)
        if (fd == standard_fds[i] || fd == usual_fds[i] || (fd && fd == run->output_fds[i]))
            return true;
    return fd == nowhere;
}

static void print_to(FILE *stream)
{
#if defined __GLIBC__ || defined __APPLE__
    stdout = stderr = stream;
#else /* musl's two are constants, but it buffers them on request. */
    static char buffers[2][BUFSIZ];
    (void)stream;
    setvbuf(stdout, buffers[0], _IOFBF, BUFSIZ);
    setvbuf(stderr, buffers[1], _IOFBF, BUFSIZ);
#endif
}

static void send_output(int out, int errors)
{
    fflush(NULL);
    dup2(out, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
}

/*
 * With no child process, a crash cannot be repeated to capture its output, so then only the timed
 * replays are silent.
 */
void output_route(const struct run *run, const struct outcome *outcome)
{
    const bool always = run->in_place && run->shown_replay;
    const int *fds = run->output_fds[0] ? run->output_fds : usual_fds;
    is_limited = false;
    if (outcome->replays + 1 == run->shown_replay || (always && outcome->pass != PASS_TIMED)) {
        send_output(fds[0], fds[1]);
        is_limited = run->limits_output;
    } else {
        send_output(nowhere, always ? usual_fds[1] : nowhere);
    }

    const bool is_scored = outcome->pass == PASS_TIMED && !run->untimed && run->shown_replay;
    if (!run->in_place && outcome->replays >= run->shown_replay)
        print_to(is_scored ? buffered_stream : deaf_stream);
}

void output_limit(void)
{
    for (size_t i = 0; is_limited && i < COUNT_OF(standard_fds); i++)
        if (lseek(standard_fds[i], 0, SEEK_CUR) > KEPT_BYTES)
            dup2(nowhere, standard_fds[i]);
}

void output_finish(void)
{
    is_limited = false;
    send_output(usual_fds[0], usual_fds[1]);
    close(usual_fds[0]);
    close(usual_fds[1]);
    close(nowhere);
}

void output_keep(struct kept_output *kept, struct run *run)
{
    *kept = (struct kept_output){.files = {temporary_file(), temporary_file()}};
    run->limits_output = kept->files[0] && kept->files[1];
    for (size_t i = 0; run->limits_output && i < COUNT_OF(kept->files); i++)
        run->output_fds[i] = fileno(kept->files[i]);
}

void output_collect(struct kept_output *kept)
{
    for (size_t i = 0; i < COUNT_OF(kept->files); i++) {
        if (!kept->files[i])
            continue;
        char text[KEPT_BYTES];
        rewind(kept->files[i]);
        const size_t length = fread(text, 1, sizeof text, kept->files[i]);
        kept->texts[i] = format_text("%.*s", (int)length, text);
        fclose(kept->files[i]);
        kept->files[i] = NULL;
    }
}
