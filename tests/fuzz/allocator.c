/* allocator.c - Any bytes are a script for the model, which holds mm.c to its shadow. */
#include "driver/run/allocator.h"
#include "mm.h"
#include "tests/model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
void *mm_calloc(size_t count, size_t size);
void mm_checkheap(int verbose);

static bool check_heap(int line)
{
    mm_checkheap(line);
    return true;
}

const struct allocator mm_allocator = {.init = mm_init,
                                       .malloc = mm_malloc,
                                       .free = mm_free,
                                       .realloc = mm_realloc,
                                       .calloc = mm_calloc,
                                       .checkheap = check_heap};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    model_run(data, size);
    return 0;
}
