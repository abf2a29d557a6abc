/* shared.h - Zeroed memory that a parent sees its child write, even after an exec. */
#ifndef SHARED_H
#define SHARED_H

#include <stdbool.h>
#include <stddef.h>

struct shared {
    void *memory; /* NULL for none */
    size_t size;
    int fd;
};

/* Only the pages that are touched cost memory. Without `for_exec` there is no descriptor. With it,
 * `memory` is NULL if no file can be that large. */
struct shared shared_create(size_t size, bool for_exec);

/* Maps it again, in a program that inherited the descriptor. */
void shared_attach(struct shared *shared);

void shared_destroy(struct shared *shared);

#endif
