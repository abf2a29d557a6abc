/* memlib_rules.c - The classic interface of memlib and the timers. */
#include <errno.h>
#include <time.h>

#include "expect.h"
#include "fsecs.h"
#include "memlib.h"

static void check_memlib(void)
{
    mem_set_limit(10000);
    mem_init();
    char *low = mem_heap_lo();
    EXPECT(mem_heapsize() == 0 && mem_sbrk(0) == low);
    EXPECT(mem_sbrk(100) == low && mem_sbrk(9900) == low + 100);
    EXPECT(mem_heap_hi() == low + 9999 && mem_heapsize() == 10000);
    errno = 0;
    EXPECT(mem_sbrk(1) == (void *)-1 && errno == ENOMEM);
    EXPECT(mem_sbrk(-1) == (void *)-1 && mem_heapsize() == 10000);
    low[9999] = 'x';
    mem_reset_brk();
    EXPECT(mem_heapsize() == 0 && mem_sbrk(10000) == low && low[9999] == 'x');
    mem_deinit();
}

/* The first call is far slower than the rest, as with cold caches. */
static void work(void *calls)
{
    const clock_t end = clock() + CLOCKS_PER_SEC / 1000 * ((*(int *)calls)++ ? 2 : 160);
    while (clock() < end)
        continue;
}

int main(void)
{
    check_memlib();
    int calls = 0;
    init_fsecs();
    const double secs = fsecs(work, &calls);
    EXPECT(secs >= 0.001 && (calls == 1 || secs < 0.15));
    return 0;
}
