/* allowance.c - Counts files, bytes and archives against their limits. */
#include "tools/grade/lib/allowance.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdint.h>

#include "driver/base/text.h"

bool allow_file(struct allowance *allowance, uint64_t size)
{
    if (allowance->files == allowance->most_files ||
        size > (allowance->most_mib << 20) - allowance->bytes)
        return false;
    allowance->files++;
    allowance->bytes += size;
    return true;
}

bool allow_archive(struct allowance *allowance)
{
    return ++allowance->archives <= allowance->most_archives;
}

const char *too_large_for(const struct allowance *allowance)
{
    const char *text = format_text("is too large: the limit is %" PRIu64 " MiB and %" PRIu64
                                   " files when unpacked",
                                   allowance->most_mib, allowance->most_files);
    if (allowance->most_archives > 1)
        EXTEND(text, ", and %" PRIu64 " archives, for all that one student hands in",
               allowance->most_archives);
    return text;
}
