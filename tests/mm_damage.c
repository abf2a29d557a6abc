/*
 * mm_damage.c - Builds a heap with everything in it, damages it in the way that the argument
 * numbers, and calls mm_checkheap. Exits 3 when there is no such number. 0 leaves the heap sound.
 */
#include "mm.c" // NOLINT(bugprone-suspicious-include): the damage is to its private structures

#include "expect.h"

#define SLOT 48
#define PLAIN 1000

static size_t free_block, after_free, last_block, small, hot, full_run, open_run, waiting_slot;

static size_t new_block(size_t request)
{
    const void *payload = mm_malloc(request);
    EXPECT(payload != NULL);
    return offset_of(payload);
}

static void build_heap(void)
{
    static size_t slots[1000];
    mem_init();
    EXPECT(mm_init() == 0);
    for (size_t i = 0; i < 1000; i++)
        slots[i] = new_block(SLOT);
    small = new_block(100);
    new_block(PLAIN);
    free_block = new_block(PLAIN);
    after_free = new_block(PLAIN);
    hot = new_block(PLAIN);
    last_block = new_block(PLAIN);
    block_release(free_block);
    mm_free(at(slots[800]));
    flush_small(SIZE_MAX);
    mm_free(at(waiting_slot = slots[900]));
    mm_free(at(small));
    mm_free(at(hot));
    EXPECT(is_slot(slots[700]) && is_slot(slots[800]) && is_slot(waiting_slot) && hot_stack == hot);
    full_run = run_of(slots[700]);
    open_run = run_of(slots[800]);
    EXPECT(!((run_t *)at(full_run))->free && ((run_t *)at(open_run))->free);
    EXPECT(last_block + size_of(last_block) == top);
}

static void relist_run(size_t run, size_t index)
{
    list_remove(run);
    list_insert(offset_of(&tables->runs[index]), run);
}

static bool damage(long number)
{
    run_t *open = at(open_run);
    word_t *slot_stack = &tables->stacks[class_of(waiting_slot)];
    /* clang-format off */
    switch (number) {
    case 0: break;
    case 1: top_end += ALIGNMENT; break;
    case 2: *tag_of(last_block) = 0; break;
    case 3: *tag_of(after_free) &= ~(word_t)PREV_FREE; break;
    case 4: bin_insert(last_block, size_of(last_block)); break;
    case 5: tag_of(after_free)[-1] += ALIGNMENT; break;
    case 6: page_map[full_run / PAGE].from++; break;
    case 7: map_set(full_run, 2); break;
    case 8: ((run_t *)at(full_run))->count += 9; break;
    case 9: open->free += WORD; break;
    case 10: links(open->free)->next = open->free; break;
    case 11: open->live++; break;
    case 12: map_span = (top / PAGE + 1) * PAGE; page_map[top / PAGE] = (page_t){(uint8_t)(top % PAGE / PART + 1), 3}; break;
    case 13: links(free_block)->next = (word_t)top + ALIGNMENT; break;
    case 14: links(free_block)->next = (word_t)free_block; break;
    case 15: bin_bits = 0; break;
    case 16: list_insert(bins + bin_of(size_of(free_block)) * WORD, last_block); break;
    case 17: list_remove(free_block); break;
    case 18: relist_run(open_run, 1); break;
    case 19: list_remove(open_run); break;
    case 20: list_insert(links(open_run)->back, full_run); break;
    case 21: links(small)->next = (word_t)top; break;
    case 22: mm_free(at(small)); break;
    case 23: mm_free(at(hot)); break;
    case 24: mm_free(at(waiting_slot)); break;
    case 25: push(&tables->stacks[3], offset_of(pop(slot_stack))); break;
    case 26: push(slot_stack, waiting_slot + ALIGNMENT); break;
    case 27: push(&hot_stack, full_run); break;
    case 28: push(&turn_stack, after_free); other_size = MIN_BLOCK; break;
    case 29: links(small)->next = (word_t)last_block; links(last_block)->next = 0; break;
    case 30: tables->class_for[9] = 2; break;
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
