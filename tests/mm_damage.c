/*
 * mm_damage.c - Builds a heap with everything in it, damages it in the way that the argument
 * numbers, and calls mm_checkheap. Exits 3 when there is no such number. 0 leaves the heap sound.
 */
#include "mm.c" // NOLINT(bugprone-suspicious-include): the damage is to its private structures

#include "expect.h"

#define SLOT 48
#define PLAIN 1000

static block_t *free_block, *after_free, *last_block;
static quick_t *quick, *large;
static run_t *parked, *first_run, *second_run, *drained;

static run_t *run_of(void *slot)
{
    EXPECT(map_find(slot) != 0);
    return before(slot, map_find(slot));
}

static void build_heap(void)
{
    static void *slots[400];
    mem_init();
    EXPECT(mm_init() == 0);
    for (size_t i = 0; i < 400; i++)
        slots[i] = mm_malloc(SLOT);
    quick = mm_malloc(100);
    EXPECT(mm_malloc(PLAIN) != NULL);
    free_block = mm_malloc(PLAIN);
    after_free = mm_malloc(PLAIN);
    large = mm_malloc(PLAIN);
    last_block = mm_malloc(PLAIN);
    block_release(free_block);
    mm_free(quick);
    mm_free(large);
    mm_free(slots[200]);
    examine_drained_runs();
    mm_free(slots[300]);
    drained = run_of(slots[300]);
    parked = run_of(slots[100]);
    second_run = run_of(slots[200]);
    first_run = at(class_of(SLOT)->runs);
    EXPECT(parked && !parked->block.back && first_run->block.next == offset_of(second_run));
    EXPECT(second_run->mark && class_of(SLOT)->drained == offset_of(drained));
    EXPECT(large_quick == offset_of(large));
}

static void free_all_slots(run_t *run)
{
    const size_t count = run_slot_count(run);
    for (size_t i = 0; i < count; i++)
        *(distance_t *)after(run, FIRST_SLOT + i * SLOT) =
            (distance_t)(i + 1 < count ? FIRST_SLOT + (i + 1) * SLOT : 0);
    run->free = FIRST_SLOT;
    run_count_down(run, 0, 0);
}

static bool damage(long number)
{
    /* clang-format off */
    switch (number) {
    case 0: break;
    case 1: top_end += ALIGNMENT; break;
    case 2: ((quick_t *)heap)->depth = 1; break;
    case 3: *block_tag(last_block) = 0; break;
    case 4: *block_tag(after_free) &= ~(tag_t)PREV_FREE; break;
    case 5: bin_insert(last_block, block_size(last_block)); break;
    case 6: block_tag(after_free)[-1] += ALIGNMENT; break;
    case 7: parked->class_index = CLASS_COUNT; break;
    case 8: block_cut(parked, PAGE - ALIGNMENT); break;
    case 9: second_run->free += 2; break;
    case 10: *(distance_t *)after(second_run, second_run->free) = (distance_t)second_run->free; break;
    case 11: second_run->countdown++; break;
    case 12: parked->countdown = 2; break;
    case 13: page_map[offset_of(parked) / PAGE + 1] += ALIGNMENT; break;
    case 14: map_span = (offset_of(first_run) / PAGE + 1) * PAGE; break;
    case 15: bin_insert(&parked->block, block_size(parked)); break;
    case 16: page_map[map_span / PAGE] = TAG_SIZE; break;
    case 17: free_block->next = offset_of(top) + ALIGNMENT; break;
    case 18: free_block->next = offset_of(free_block); break;
    case 19: bin_bits = 0; break;
    case 20: list_insert(&bins[bin_of(block_size(free_block))], last_block); break;
    case 21: bin_remove(free_block); break;
    case 22: class_of(SLOT)->run_count++; break;
    case 23: list_remove(&second_run->block); list_insert(&class_of(16)->runs, &second_run->block); break;
    case 24: free_all_slots(second_run); break;
    case 25: free_all_slots(first_run); break;
    case 26: idle_classes = 0; break;
    case 27: quick->block.next = offset_of(last_block); quick->depth = 2; break;
    case 28: quick->depth = 2; break;
    case 29: list_remove(&second_run->block); break;
    case 30: bin_bits = UINT64_MAX; break;
    case 31: run_count_down(drained, run_live(drained), 1); break;
    case 32: drained_classes = 0; break;
    case 33: free_all_slots(drained); break;
    case 34: large->block.next = offset_of(quick); large->depth = 2; break;
    case 35: large->depth = LARGE_QUICK_MAX + 1; break;
    case 36: run_count_down(second_run, run_live(second_run), run_live(second_run)); break;
    default: return false;
    }
    /* clang-format on */
    return true;
}

int main(int argc, char **argv)
{
    EXPECT(argc == 2);
    build_heap();
    mm_checkheap(0);
    if (!damage(strtol(argv[1], NULL, 10)))
        return 3;
    mm_checkheap(0);
    return 0;
}
