/*
 * hooks.c - The functions that a watched allocator calls without knowing it.
 *
 * Built with -fsanitize=thread, a program calls a hook before every access to memory that is not a
 * plain local variable, and around every function. -fsanitize-coverage adds one after each branch.
 * copy.sh links these in place of the sanitizer's library, and renames the allocator's calls of
 * mem_sbrk, memcpy and the like to watched_NAME.
 */
#include "driver/bind/journal.h"
#include "memlib.h"

#ifdef NARROW
typedef uint32_t mm_word; /* a pointer or a size, as the allocator passes one */
#else
typedef uintptr_t mm_word;
#endif

#define HERE \
    ((struct site){(uintptr_t)__builtin_return_address(0), (uintptr_t)__builtin_dwarf_cfa()})

#define HOOK(type, name, parameters, ...) \
    type name parameters;                 \
    type name parameters                  \
    {                                     \
        __VA_ARGS__;                      \
    }

/* clang-format off */

/* ---- Accesses, branches and calls ---- */

#define ACCESS_HOOK(name, size, is_write) \
    HOOK(void, name, (mm_word address), journal_access(address, size, is_write, HERE))
#define RANGE_HOOK(name, is_write) \
    HOOK(void, name, (mm_word address, mm_word size), journal_access(address, size, is_write, HERE))

HOOK(void, __sanitizer_cov_trace_pc, (void), journal_block(HERE))

#ifdef ADDRESS_HOOKS /* clang has no thread sanitizer for i386, and uses the hooks of another. */
#define HOOKS_FOR(size) \
    ACCESS_HOOK(__asan_load##size##_noabort, size, false) \
    ACCESS_HOOK(__asan_store##size##_noabort, size, true)
RANGE_HOOK(__asan_loadN_noabort, false)
RANGE_HOOK(__asan_storeN_noabort, true)
HOOK(void, __asan_handle_no_return, (void), (void)0)
HOOK(void, __cyg_profile_func_enter, (void *function, void *caller),
     (void)function; journal_enter((uintptr_t)caller, HERE))
HOOK(void, __cyg_profile_func_exit, (void *function, void *caller),
     (void)function; (void)caller; journal_leave(HERE))
#else
#define HOOKS_FOR(size) \
    ACCESS_HOOK(__tsan_read##size, size, false) \
    ACCESS_HOOK(__tsan_write##size, size, true) \
    ACCESS_HOOK(__tsan_unaligned_read##size, size, false) \
    ACCESS_HOOK(__tsan_unaligned_write##size, size, true)
RANGE_HOOK(__tsan_read_range, false)
RANGE_HOOK(__tsan_write_range, true)
HOOK(void, __tsan_init, (void), (void)0)
HOOK(void, __tsan_func_entry, (mm_word caller), journal_enter(caller, HERE))
HOOK(void, __tsan_func_exit, (void), journal_leave(HERE))
#endif
HOOKS_FOR(1) HOOKS_FOR(2) HOOKS_FOR(4) HOOKS_FOR(8) HOOKS_FOR(16)

/* ---- Atomics. Their hooks must do the work too, which with one thread needs no care. ---- */

#define AT(type, address) (*(type *)(uintptr_t)(address))
#define UPDATE_HOOK(bits, type, name, result) \
    HOOK(type, __tsan_atomic##bits##_##name, (mm_word address, type value), \
         const type old = AT(type, address); journal_access(address, sizeof old, true, HERE); \
         AT(type, address) = (type)(result); return old)
#define SWAP_HOOK(bits, type, name) \
    HOOK(int, __tsan_atomic##bits##_compare_exchange_##name, (mm_word address, mm_word wanted, type value), \
         const type old = AT(type, wanted); \
         AT(type, wanted) = __tsan_atomic##bits##_compare_exchange_val(address, old, value); \
         return AT(type, wanted) == old)
#define ATOMIC_HOOKS(bits, type) \
    HOOK(type, __tsan_atomic##bits##_load, (mm_word address), \
         journal_access(address, sizeof(type), false, HERE); return AT(type, address)) \
    HOOK(type, __tsan_atomic##bits##_compare_exchange_val, (mm_word address, type wanted, type value), \
         const type old = AT(type, address); journal_access(address, sizeof old, old == wanted, HERE); \
         AT(type, address) = old == wanted ? value : old; return old) \
    SWAP_HOOK(bits, type, strong) SWAP_HOOK(bits, type, weak) \
    UPDATE_HOOK(bits, type, store, value) UPDATE_HOOK(bits, type, exchange, value) \
    UPDATE_HOOK(bits, type, fetch_add, old + value) UPDATE_HOOK(bits, type, fetch_sub, old - value) \
    UPDATE_HOOK(bits, type, fetch_and, old & value) UPDATE_HOOK(bits, type, fetch_or, old | value) \
    UPDATE_HOOK(bits, type, fetch_xor, old ^ value) UPDATE_HOOK(bits, type, fetch_nand, ~(old & value))
ATOMIC_HOOKS(8, uint8_t) ATOMIC_HOOKS(16, uint16_t) ATOMIC_HOOKS(32, uint32_t) ATOMIC_HOOKS(64, uint64_t)
HOOK(void, __tsan_atomic_thread_fence, (void), (void)0)
HOOK(void, __tsan_atomic_signal_fence, (void), (void)0)

/* ---- What the allocator calls by name ---- */

#define COPY_HOOK(name) \
    HOOK(void *, name, (mm_word to, mm_word from, mm_word size), journal_copy(to, from, size, HERE); \
         return mem_memcpy(&AT(char, to), &AT(char, from), size))
#define FILL_HOOK(name) \
    HOOK(void *, name, (mm_word to, int byte, mm_word size), journal_fill(to, byte, size, HERE); \
         return mem_memset(&AT(char, to), byte, size))
#define SBRK_HOOK(name) \
    HOOK(mm_word, name, (mem_step incr), const uintptr_t start = (uintptr_t)mem_sbrk(incr); \
         journal_growth(incr, HERE); return (mm_word)start)

COPY_HOOK(watched_memcpy) COPY_HOOK(watched_memmove) COPY_HOOK(watched_mem_memcpy)
COPY_HOOK(watched_mm_memcpy) COPY_HOOK(__tsan_memcpy) COPY_HOOK(__tsan_memmove)
FILL_HOOK(watched_memset) FILL_HOOK(watched_mem_memset) FILL_HOOK(watched_mm_memset)
FILL_HOOK(__tsan_memset)
SBRK_HOOK(watched_mem_sbrk) SBRK_HOOK(watched_mm_sbrk)
