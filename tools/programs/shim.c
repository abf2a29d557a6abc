/*
 * shim.c - Makes an allocator with mm.h's interface the malloc of a real program.
 *
 * A real malloc has two duties that the lab's does not: to tell a block's size, and to align beyond
 * 16 bytes. The shim knows nothing of the allocator's layout, and a header of its own would double
 * the smallest blocks. So it keeps two bitmaps beside the heap, with a bit for every 16 bytes:
 *
 *     ends      the last granule of a live block
 *     shifted   a pointer that was moved up for alignment; the word before it is the real block
 *
 * A child of fork must not inherit a heap that another thread was in the middle of changing. But to
 * hold the lock across fork is a deadlock: fork goes on to take libc's own locks, and a thread may
 * hold one of those while it waits for malloc. So the heap is frozen instead. Until it thaws,
 * nobody waits: a new block is mapped apart from the heap, and a freed one is put on a list for
 * later.
 */
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "memlib.h"
#include "mm.h"

/* Most programs never start a thread, and the lock would take longer than the allocator. */
#if defined __GLIBC__ && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 32)
#include <sys/single_threaded.h>
#define MAY_HAVE_THREADS (!__libc_single_threaded)
#else
#define MAY_HAVE_THREADS true
#endif

/* `flatten` inlines the helpers: calls between them are much of what the shim costs. */
#define EXPORTED __attribute__((visibility("default"), flatten))
#define RARE __attribute__((noinline, cold))
#define PER_THREAD _Thread_local __attribute__((tls_model("initial-exec")))

#define GRANULE 16
#define HEAP_LIMIT (sizeof(size_t) > 4 ? (size_t)UINT32_MAX : (size_t)1 << 30)
#define BITMAP_WORDS (HEAP_LIMIT / GRANULE / 64 + 1)

/* From this size calloc lets the kernel zero the pages, which costs nothing until they are used. */
#define LAZY_ZERO_BYTES ((size_t)1 << 20)

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool locked;             /* by `enter` */
static PER_THREAD bool inside;  /* in the allocator, which may print, and printing may allocate */
static PER_THREAD bool forking; /* In the child, a thread that is gone may hold the lock. */
static size_t forks_under_way;  /* The heap is frozen while there are any. */
static void *_Atomic freed_while_frozen; /* each holds the address of the next */

static char *heap;
static uint64_t ends[BITMAP_WORDS], shifted[BITMAP_WORDS];

RARE static _Noreturn void give_up(const char *message)
{
    fprintf(stderr, "libmm.so: %s\n", message);
    abort();
}

/* ---- The lock ---- */

static int refuse_quietly(mem_step incr)
{
    return incr >= 0 && (size_t)incr <= HEAP_LIMIT - mem_heapsize();
}

RARE static void start_heap(void)
{
    mem_set_limit(HEAP_LIMIT);
    mem_set_hook(refuse_quietly);
    mem_init();
    heap = mem_heap_lo();
    if (mm_init() < 0)
        give_up("mm_init failed");
}

static void leave(void)
{
    if (locked) {
        locked = false;
        pthread_mutex_unlock(&lock);
    }
    inside = false;
}

/* Returns whether the heap may be used. If so, call `leave` afterwards. */
static bool enter(void)
{
    if (inside || forking)
        return false;
    inside = true;
    if (MAY_HAVE_THREADS) {
        pthread_mutex_lock(&lock);
        locked = true;
        if (forks_under_way) {
            leave();
            return false;
        }
    }
    if (!heap)
        start_heap();
    return true;
}

/* ---- Fork ---- */

static void freeze(void)
{
    forking = MAY_HAVE_THREADS;
    pthread_mutex_lock(&lock);
    forks_under_way++;
    pthread_mutex_unlock(&lock);
}

static void thaw(void)
{
    forking = false;
    pthread_mutex_lock(&lock);
    forks_under_way--;
    pthread_mutex_unlock(&lock);
    for (void **block = atomic_exchange(&freed_while_frozen, NULL), **next; block; block = next) {
        next = *block;
        free(block);
    }
}

static void thaw_in_child(void)
{
    pthread_mutex_init(&lock, NULL);
    locked = false;
    forks_under_way = 1;
    thaw();
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(freeze, thaw, thaw_in_child);
}

RARE static void free_later(void **block)
{
    void *next = freed_while_frozen;
    do
        *block = next;
    while (!atomic_compare_exchange_weak(&freed_while_frozen, &next, (void *)block));
}

/* What stands before a block that is mapped apart. */
struct apart {
    char *start;
    size_t length;
    uintptr_t mark; /* the block's address, inverted */
};

RARE static char *map_apart(size_t alignment, size_t size)
{
    const size_t length = sizeof(struct apart) + alignment + size;
    char *start = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    char *block = start + sizeof(struct apart);
    block += -(uintptr_t)block % alignment;
    ((struct apart *)block)[-1] = (struct apart){start, length, ~(uintptr_t)block};
    return block;
}

/* NULL for what the dynamic loader allocated before we were there. */
static const struct apart *apart_of(const void *ptr)
{
    const struct apart *apart = ptr;
    return ptr && apart[-1].mark == ~(uintptr_t)ptr ? apart - 1 : NULL;
}

/* ---- The bitmaps, under the lock ---- */

static bool in_heap(const void *ptr)
{
    return heap && (uintptr_t)ptr - (uintptr_t)heap < HEAP_LIMIT;
}

static size_t granule_of(const void *ptr)
{
    return (size_t)((const char *)ptr - heap) / GRANULE;
}

static void flip(uint64_t *bitmap, size_t granule)
{
    bitmap[granule / 64] ^= (uint64_t)1 << granule % 64;
}

static bool is_shifted(const void *ptr)
{
    return shifted[granule_of(ptr) / 64] >> granule_of(ptr) % 64 & 1;
}

/* The last granule of the block that holds `ptr`. */
static size_t end_of(const void *ptr)
{
    const size_t first = granule_of(ptr);
    size_t word = first / 64;
    uint64_t bits = ends[word] & UINT64_MAX << first % 64;
    while (!bits) {
        if (++word == BITMAP_WORDS)
            give_up("the program passed a pointer that is not a live block");
        bits = ends[word];
    }
    return word * 64 + (size_t)__builtin_ctzll(bits);
}

/* The bytes from `ptr` to the end of its block. */
static size_t size_from(const void *ptr)
{
    return (end_of(ptr) + 1 - granule_of(ptr)) * GRANULE;
}

/* Whole granules, and one for malloc(0), which is a block of its own. 0 if it is too large. */
static size_t rounded(size_t size)
{
    return size > HEAP_LIMIT / 2 ? 0 : size ? (size + GRANULE - 1) / GRANULE * GRANULE : GRANULE;
}

static char *adopt(char *block, size_t size)
{
    if (block && ((uintptr_t)block % GRANULE != 0 || !in_heap(block)))
        give_up("the allocator returned a block that is outside the heap or not aligned to 16 "
                "bytes. It must take ALIGNMENT from config.h");
    if (block)
        flip(ends, granule_of(block + size - 1));
    return block;
}

static void *allocate(size_t alignment, size_t size)
{
    const size_t slack = alignment > GRANULE ? rounded(alignment) : 0;
    const size_t total = rounded(size) + slack;
    char *block = NULL;
    const bool can_fit = rounded(size) && rounded(alignment) && rounded(total);
    if (can_fit && !enter()) {
        block = map_apart(slack ? alignment : GRANULE, rounded(size));
    } else if (can_fit) {
        block = adopt(mm_malloc(total), total);
        if (block && slack) {
            char *aligned = block + (alignment - (uintptr_t)block % alignment);
            memcpy(aligned - sizeof block, &block, sizeof block);
            flip(shifted, granule_of(aligned));
            block = aligned;
        }
        leave();
    }
    if (!block)
        errno = ENOMEM;
    return block;
}

/* ---- What a program calls ---- */

EXPORTED void *malloc(size_t size)
{
    return allocate(GRANULE, size);
}

EXPORTED void free(void *ptr)
{
    if (!in_heap(ptr)) {
        const struct apart *apart = apart_of(ptr);
        if (apart)
            munmap(apart->start, apart->length);
        return;
    }
    if (!enter()) {
        free_later(ptr);
        return;
    }
    char *block = ptr;
    flip(ends, end_of(block));
    if (is_shifted(ptr)) {
        flip(shifted, granule_of(ptr));
        memcpy(&block, block - sizeof block, sizeof block);
    }
    mm_free(block);
    leave();
}

EXPORTED size_t malloc_usable_size(void *ptr)
{
    if (!in_heap(ptr)) {
        const struct apart *apart = apart_of(ptr);
        return apart ? (size_t)(apart->start + apart->length - (char *)ptr) : 0;
    }
    const bool entered =
        enter(); /* A live block's bits stay as they are, so a frozen heap will do. */
    const size_t size = size_from(ptr);
    if (entered)
        leave();
    return size;
}

EXPORTED void *calloc(size_t count, size_t size)
{
    const size_t total = size && count > SIZE_MAX / size ? SIZE_MAX : count * size;
    char *block = allocate(GRANULE, total);
    if (!block || total < LAZY_ZERO_BYTES)
        return block ? memset(block, 0, total) : NULL;
    const size_t page = mem_pagesize();
    const size_t head = -(uintptr_t)block % page, middle = (total - head) / page * page;
    if (madvise(block + head, middle, MADV_DONTNEED) != 0)
        memset(block + head, 0, middle);
    memset(block + head + middle, 0, total - head - middle);
    return memset(block, 0, head);
}

RARE static void *move_by_copying(void *ptr, size_t size)
{
    const size_t old_size = malloc_usable_size(ptr);
    void *copy = old_size ? malloc(size) : NULL;
    if (!copy) {
        errno = ENOMEM;
        return NULL;
    }
    memcpy(copy, ptr, old_size < size ? old_size : size);
    free(ptr);
    return copy;
}

EXPORTED void *realloc(void *ptr, size_t size)
{
    if (!ptr)
        return malloc(size);
    if (size == 0) {
        free(ptr);
        return NULL;
    }
    if (!in_heap(ptr) || !rounded(size) || !enter())
        return move_by_copying(ptr, size);
    if (is_shifted(ptr)) {
        leave();
        return move_by_copying(ptr, size);
    }
    const size_t old_size = size_from(ptr);
    void *moved = adopt(mm_realloc(ptr, rounded(size)), rounded(size));
    if (moved)
        flip(ends, granule_of((char *)ptr + old_size - 1));
    else
        errno = ENOMEM;
    leave();
    return moved;
}

EXPORTED void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment && !(alignment & (alignment - 1)))
        return allocate(alignment, size);
    errno = EINVAL;
    return NULL;
}

EXPORTED int posix_memalign(void **result, size_t alignment, size_t size)
{
    const int saved_errno = errno;
    void *block = aligned_alloc(alignment < sizeof(void *) ? 0 : alignment, size);
    const int error = block ? 0 : errno;
    if (block)
        *result = block;
    errno = saved_errno;
    return error;
}

/* As in glibc, an alignment that is no power of two is rounded up to one. */
EXPORTED void *memalign(size_t alignment, size_t size)
{
    size_t power = GRANULE;
    while (power && power < alignment)
        power *= 2;
    return aligned_alloc(power, size);
}

EXPORTED void *valloc(size_t size)
{
    return allocate(mem_pagesize(), size);
}

EXPORTED void *pvalloc(size_t size)
{
    const size_t page = mem_pagesize();
    return allocate(page, rounded(size) ? (rounded(size) + page - 1) / page * page : size);
}
