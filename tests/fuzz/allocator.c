/* allocator.c - Any bytes are a script for the model, which holds mm.c to its shadow. */
#include "driver/run/allocator.h"
#include "tests/model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
void *mm_calloc(size_t count, size_t size);
void mm_checkheap(int verbose);

const struct allocator mm_allocator = {mm_init,   mm_malloc,    mm_free, mm_realloc,
                                       mm_calloc, mm_checkheap, NULL};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    model_run(data, size);
    return 0;
}
