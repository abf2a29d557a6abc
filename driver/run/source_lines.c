#include "source_lines.h"

#ifdef __linux__

#include <inttypes.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/text.h"
#include "driver/run/allocator.h"

#define MOST_SHOWN 3

/* The first object is the program. A forked child had it at the same address. */
static int get_load_address(struct dl_phdr_info *info, size_t size, void *result)
{
    (void)size;
    *(uintptr_t *)result = info->dlpi_addr;
    return 1;
}

/* The command holds only numbers, so nothing of the user's reaches the shell. */
static FILE *start_addr2line(const struct crash *crash)
{
    uintptr_t base = 0;
    dl_iterate_phdr(get_load_address, &base);
    char command[128 + 20 * MAX_FRAMES] = "";
    append_text(command, sizeof command, "addr2line 2>/dev/null -f -i -s -e /proc/%ld/exe",
                (long)getpid());
    for (size_t i = 0; i < crash->frame_count && i < MAX_FRAMES; i++)
        append_text(command, sizeof command, " %" PRIxPTR, crash->frames[i] - base);
    return popen(command, "r"); // NOLINT(cert-env33-c)
}

/* Returns the line number in addr2line's "FILE:LINE", or 0 if the file is not the allocator's. */
static long allocator_line(const char *place)
{
    const char *slash = strrchr(build_source, '/');
    const char *name = slash ? slash + 1 : build_source;
    const size_t length = strlen(name);
    if (strncmp(place, name, length) != 0 || place[length] != ':')
        return 0;
    return strtol(place + length + 1, NULL, 10);
}

char *source_lines_locate(const struct crash *crash)
{
    FILE *answers = crash->frame_count ? start_addr2line(crash) : NULL;
    if (!answers)
        return NULL;
    char text[1024] = "", function[256], last[256] = "", place[512];
    size_t shown = 0;
    while (fgets(function, sizeof function, answers) && fgets(place, sizeof place, answers)) {
        const long line = allocator_line(place);
        /* The optimiser makes parts such as NAME.cold. */
        function[strcspn(function, ".\n")] = '\0';
        if (!line || shown == MOST_SHOWN || strcmp(function, last) == 0)
            continue;
        memcpy(last, function, sizeof last);
        append_text(text, sizeof text, "%s %s (%s:%ld)", shown++ ? ", called from" : "in", function,
                    build_source, line);
    }
    pclose(answers);
    return shown ? format_text("%s", text) : NULL;
}

#else

char *source_lines_locate(const struct crash *crash)
{
    (void)crash;
    return NULL;
}

#endif
