/* shared.c - Zeroed memory that a parent sees its child write, even after an exec. */
#include <sys/mman.h>

#include "driver/base/base.h"

static int nameless_file(void)
{
#ifdef MFD_CLOEXEC /* It needs no temporary folder. */
    const int in_memory = memfd_create("mdriver", 0);
    if (in_memory >= 0)
        return in_memory;
#endif
    FILE *file = tmpfile();
    if (!file)
        return -1;
    const int fd = dup(fileno(file));
    fclose(file);
    return fd;
}

struct shared shared_create(size_t size, bool for_exec)
{
    struct shared shared = {.size = size, .fd = for_exec ? nameless_file() : -1};
    signal(SIGXFSZ, SIG_IGN);
    if (for_exec && (shared.fd < 0 || ftruncate(shared.fd, (off_t)size) != 0)) {
        close(shared.fd);
        return (struct shared){0};
    }
    shared_attach(&shared);
    return shared;
}

void shared_attach(struct shared *shared)
{
    if (!shared->size)
        return;
    void *memory = mmap(NULL, shared->size, PROT_READ | PROT_WRITE,
                        MAP_SHARED | (shared->fd < 0 ? MAP_ANONYMOUS : 0), shared->fd, 0);
    shared->memory = or_die(memory == MAP_FAILED ? NULL : memory);
}

void shared_destroy(struct shared *shared)
{
    if (shared->memory)
        munmap(shared->memory, shared->size);
    if (shared->memory && shared->fd >= 0)
        close(shared->fd);
    *shared = (struct shared){0};
}
