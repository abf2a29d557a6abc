#include <string.h>

#include "config.h"
#include "driver/base/random.h"
#include "driver/run/allocator.h"
#include "expect.h"
#include "memlib.h"
#include "model.h"

#define SLOTS 1024
#define HEAP_LIMIT ((size_t)64 << 20)

static struct shadow {
    uint8_t *payload;
    size_t size;
    uint8_t fill;
} shadows[SLOTS];

static uint64_t random_state;
static bool sbrk_may_fail, sbrk_failed;
static size_t served;

static int unreliable_sbrk(mem_step incr)
{
    EXPECT(incr >= 0);
    if ((size_t)incr > HEAP_LIMIT - mem_heapsize() ||
        (sbrk_may_fail && random_below(&random_state, 4) == 0)) {
        sbrk_failed = true;
        return false;
    }
    memset((char *)mem_heap_lo() + mem_heapsize(), (int)(random_next(&random_state) & 0xff),
           (size_t)incr);
    return true;
}

static bool is_filled(const uint8_t *bytes, size_t size, uint8_t fill)
{
    return !size || (bytes[0] == fill && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static void adopt(struct shadow *shadow, uint8_t *payload, size_t size)
{
    EXPECT((uintptr_t)payload % ALIGNMENT == 0);
    EXPECT(payload >= (uint8_t *)mem_heap_lo() && payload + size - 1 <= (uint8_t *)mem_heap_hi());
    *shadow = (struct shadow){0};
    for (const struct shadow *other = shadows; other < shadows + SLOTS; other++)
        EXPECT((uintptr_t)other->payload + other->size <= (uintptr_t)payload ||
               (uintptr_t)payload + size <= (uintptr_t)other->payload);
    *shadow = (struct shadow){payload, size, (uint8_t)random_next(&random_state)};
    memset(payload, shadow->fill, size);
    served++;
}

/* Gives a slot a new size, by whichever call that takes. 0 frees it. */
static void resize(struct shadow *shadow, size_t size, bool by_other_call)
{
    uint8_t *result = NULL;
    sbrk_failed = false;
    EXPECT(is_filled(shadow->payload, shadow->size, shadow->fill));
    if (!size && !by_other_call) {
        mm_allocator.free(shadow->payload);
    } else if (shadow->payload || !size) {
        result = mm_allocator.realloc(shadow->payload, size);
        EXPECT(!result ||
               is_filled(result, size < shadow->size ? size : shadow->size, shadow->fill));
    } else if (by_other_call && mm_allocator.calloc) {
        result = mm_allocator.calloc(size, 1);
        EXPECT(!result || is_filled(result, size, 0));
    } else {
        result = mm_allocator.malloc(size);
    }

    EXPECT(size ? result || sbrk_failed : !result);
    if (result)
        adopt(shadow, result, size);
    else if (!size)
        *shadow = (struct shadow){0};
    if (mm_allocator.checkheap)
        mm_allocator.checkheap(0);
}

/*
 * Four bytes make a step: one size, given to a stretch of slots. Bursts are what start runs and
 * batches, and those that pass over some slots leave the runs thin. In some, every other slot gets
 * a second size, so that two come by turns.
 */
static void step(const uint8_t bytes[4])
{
    static const size_t scales[] = {0, 0, 1, 1, 1, 5, 40, 1100};
    const size_t scale = scales[bytes[0] & 7], stride = 1 + (bytes[0] >> 3 & 1);
    const bool by_other_call = bytes[0] & 16, relative = (bytes[0] & 0x60) == 0x60;
    const bool by_turns = (bytes[0] & 0x60) == 0x40;
    const size_t count = bytes[0] & 0x80 && scale < 1100 ? bytes[3] / 2 + 1 : 1;
    const size_t spared = !scale && bytes[2] & 0x80 ? 4 + bytes[2] % 16 : count + 1;
    for (size_t i = 0; i < count; i++) {
        if ((i + 1) % spared == 0)
            continue;
        struct shadow *shadow = &shadows[((size_t)bytes[1] * 4 + i * stride) % SLOTS];
        const size_t units = by_turns && i % 2 ? bytes[3] : bytes[2];
        const size_t size = scale ? scale * (units % 64) + units / 64 + 1 : 0;
        resize(shadow, relative && size ? shadow->size + size : size, by_other_call);
    }
}

/* Frees megabytes in a row. An allocator that puts off work may behave in another way after that.
 */
static void free_for_long(void)
{
    enum { COUNT = 12000, SIZE = 200 };
    static void *blocks[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        blocks[i] = mm_allocator.malloc(SIZE);
    for (size_t i = 0; i < COUNT; i++)
        mm_allocator.free(blocks[i]);
}

size_t model_run(const uint8_t *script, size_t length)
{
    memset(shadows, 0, sizeof shadows);
    random_state = length;
    sbrk_may_fail = length && script[0] & 1;
    served = 0;
    mem_set_limit(HEAP_LIMIT);
    mem_init();
    mem_set_hook(unreliable_sbrk);
    for (sbrk_failed = false; mm_allocator.init() < 0; sbrk_failed = false)
        EXPECT(sbrk_failed);

    for (size_t at = 1; at + 4 <= length; at += 4) {
        if (at / 4 == script[0] && script[0] & 2)
            free_for_long();
        step(&script[at]);
    }
    for (size_t slot = 0; slot < SLOTS; slot++)
        if (shadows[slot].payload)
            resize(&shadows[slot], 0, false);
    return served;
}
