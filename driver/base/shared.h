/* shared.h - Memory that a process shares with the children that it forks. */
#ifndef SHARED_H
#define SHARED_H

#include <stddef.h>

struct shared {
    void *memory; /* NULL for none */
    size_t size;
};

/* Filled with zeros. Only the pages that are touched cost memory. */
struct shared shared_create(size_t size);
void shared_destroy(struct shared *shared);

#endif
