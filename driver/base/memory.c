/*
 * memory.c - These programs run for a moment and end. So no code asks who owns a string or an
 * array: each is on one list, which is freed at the end.
 */
#include <stddef.h>

#include "driver/base/base.h"

/* It stands before each array. */
static struct tag {
    _Alignas(max_align_t) struct tag *prev, *next;
    size_t capacity; /* in elements */
} all = {&all, &all, 0};

static void *enlist(struct tag *tag, size_t capacity)
{
    *tag = (struct tag){&all, all.next, capacity};
    all.next->prev = tag;
    all.next = tag;
    return tag + 1;
}

static struct tag *unlist(const void *array)
{
    struct tag *tag = (struct tag *)array - 1;
    tag->prev->next = tag->next;
    tag->next->prev = tag->prev;
    return tag;
}

static size_t tagged_size(size_t count, size_t size)
{
    if (count > SIZE_MAX / 2 / size)
        die("out of memory");
    return sizeof all + count * size;
}

void *or_die(void *memory)
{
    if (!memory)
        die("out of memory");
    return memory;
}

void *new_array(size_t count, size_t size)
{
    return enlist(or_die(calloc(1, tagged_size(count, size))), count);
}

void *with_room(void *array, size_t count, size_t size)
{
    if (array && count < ((struct tag *)array)[-1].capacity)
        return array;
    const size_t capacity = count + count / 2 + 16;
    return enlist(or_die(realloc(array ? unlist(array) : NULL, tagged_size(capacity, size))),
                  capacity);
}

void discard(const void *array)
{
    if (array)
        free(unlist(array));
}

/* So that valgrind has nothing to report but the allocator's own faults. */
__attribute__((destructor)) static void discard_all(void)
{
    for (struct tag *tag = all.next, *next; tag != &all; tag = next) {
        next = tag->next;
        free(tag);
    }
    all.next = all.prev = &all;
}
