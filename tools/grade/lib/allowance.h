/* allowance.h - How much may still be unpacked and read, for one student or for a whole export. */
#ifndef ALLOWANCE_H
#define ALLOWANCE_H

#include <stdbool.h>
#include <stdint.h>

struct allowance {
    uint64_t most_mib, most_files, most_archives;
    uint64_t bytes, files, archives; /* so far */
};

#define STUDENT_ALLOWANCE \
    ((struct allowance){.most_mib = 100, .most_files = 20000, .most_archives = 200})
#define EXPORT_ALLOWANCE \
    ((struct allowance){.most_mib = 16384, .most_files = 1000000, .most_archives = 1})

/* These count one more, or return false if that would pass a limit. */
bool allow_file(struct allowance *allowance, uint64_t size);
bool allow_archive(struct allowance *allowance);

/* Words that follow a name in a sentence, and state the limits. */
const char *too_large_for(const struct allowance *allowance);

#endif
