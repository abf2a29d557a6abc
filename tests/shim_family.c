/* shim_family.c - What glibc's manual asks of a replacement malloc. Run it on libmm.so. */
#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "expect.h"

static volatile size_t huge = SIZE_MAX;

/* Checks the block, uses all that it is said to have, then moves and frees it. */
static void use(char *block, size_t alignment, size_t size)
{
    EXPECT(block && (uintptr_t)block % alignment == 0 && (uintptr_t)block % 16 == 0);
    const size_t usable = malloc_usable_size(block);
    EXPECT(usable >= size && usable <= size + alignment + 16);
    memset(block, 'x', usable);
    char *moved = realloc(block, 2 * usable);
    EXPECT(moved && moved[0] == 'x' && moved[usable - 1] == 'x');
    free(moved);
}

static void check_every_allocator(void)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (size_t size = 0; size < 70000; size += 1 + size / 8) {
        use(malloc(size), 16, size); // NOLINT(clang-analyzer-optin.portability.UnixAPI)
        use(valloc(size), page, size);
        use(pvalloc(size + 1), page, (size / page + 1) * page);
        for (size_t alignment = 8; alignment <= 8192; alignment *= 4) {
            void *block;
            EXPECT(posix_memalign(&block, alignment, size) == 0);
            use(aligned_alloc(alignment, size), alignment, size);
            use(memalign(alignment, size), alignment, size);
            use(block, alignment, size);
        }
    }
}

static void expect_refusal(void *result, int error)
{
    EXPECT(!result && errno == error);
    errno = 0;
    free(result);
}

static void check_failures(void)
{
    void *block = malloc(10), *untouched = NULL;
    expect_refusal(malloc(huge), ENOMEM);
    expect_refusal(calloc(huge / 2 + 2, 2), ENOMEM);
    expect_refusal(pvalloc(huge), ENOMEM);
    expect_refusal(aligned_alloc(huge / 2 + 1, 8), ENOMEM);
    expect_refusal(aligned_alloc(huge, 8), EINVAL);
    EXPECT(posix_memalign(&untouched, 4, 8) == EINVAL && !untouched);
    EXPECT(posix_memalign(&untouched, 64, huge) == ENOMEM && errno == 0);
    EXPECT(!realloc(block, huge) && errno == ENOMEM); // NOLINT(clang-analyzer-unix.Malloc)
    EXPECT(malloc_usable_size(NULL) == 0);
}

static void check_calloc(void)
{
    for (size_t size = 3; size < 10000000; size *= 3) {
        free(memset(malloc(size), 'x', size));
        char *zeroed = calloc(size, 1);
        EXPECT(zeroed && !zeroed[0] && memcmp(zeroed, zeroed + 1, size - 1) == 0);
        free(zeroed);
    }
    struct rusage usage;
    void *untouched = calloc(1 << 30, 1);
    EXPECT(untouched && getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss < 100 << 10);
    free(untouched);
}

int main(void)
{
    EXPECT(malloc_usable_size(malloc(1)) == 16); /* glibc's own would say 24 */
    check_every_allocator();
    check_failures();
    check_calloc();
    return 0;
}
