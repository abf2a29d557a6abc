/*
 * hooks.c - The functions that an instrumented allocator calls without knowing it.
 *
 * Built with -fsanitize=thread, a program calls a hook before every access to memory that is not a
 * plain local variable, and around every function. -fsanitize-coverage adds one after each branch.
 * These are linked in place of the sanitizer's library. hooks.names sends the allocator's calls of
 * mem_sbrk, memcpy and the like here too.
 */
#include <stdbool.h>
#include <stdint.h>

#include "driver/bind/logger.h"
#include "driver/input/course.h"
#include "memlib.h"

/*
 * A pointer or a size as the allocator passes it. Under ILP32 its upper half is junk, so use WORD.
 */
typedef uintptr_t mm_word;
#define WORD(passed) ((passed)&logger_word_mask)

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
    HOOK(void, name, (mm_word address), logger_access(WORD(address), size, is_write, HERE))
#define RANGE_HOOK(name, is_write) \
    HOOK(void, name, (mm_word address, mm_word size), logger_access(WORD(address), WORD(size), is_write, HERE))

HOOK(void, __sanitizer_cov_trace_pc, (void), logger_block(HERE))

#if defined __i386__ && defined __clang__ /* It has no thread sanitizer, and uses the hooks of another. */
#define HOOKS_FOR(size) \
    ACCESS_HOOK(__asan_load##size##_noabort, size, false) \
    ACCESS_HOOK(__asan_store##size##_noabort, size, true)
RANGE_HOOK(__asan_loadN_noabort, false)
RANGE_HOOK(__asan_storeN_noabort, true)
HOOK(void, __asan_handle_no_return, (void), (void)0)
HOOK(void, __cyg_profile_func_enter, (void *function, void *caller),
     (void)function; logger_enter((uintptr_t)caller, HERE))
HOOK(void, __cyg_profile_func_exit, (void *function, void *caller),
     (void)function; (void)caller; logger_leave(HERE))
#else
#define HOOKS_FOR(size) \
    ACCESS_HOOK(__tsan_read##size, size, false) \
    ACCESS_HOOK(__tsan_write##size, size, true) \
    ACCESS_HOOK(__tsan_unaligned_read##size, size, false) \
    ACCESS_HOOK(__tsan_unaligned_write##size, size, true)
RANGE_HOOK(__tsan_read_range, false)
RANGE_HOOK(__tsan_write_range, true)
HOOK(void, __tsan_init, (void), (void)0)
HOOK(void, __tsan_func_entry, (mm_word caller), logger_enter(WORD(caller), HERE))
HOOK(void, __tsan_func_exit, (void), logger_leave(HERE))
#endif
HOOKS_FOR(1) HOOKS_FOR(2) HOOKS_FOR(4) HOOKS_FOR(8) HOOKS_FOR(16)

/* ---- Atomics. Their hooks must do the work too, which with one thread needs no care. ---- */

#define AT(type, address) (*(type *)WORD(address))
#define UPDATE_HOOK(bits, type, name, result) \
    HOOK(type, __tsan_atomic##bits##_##name, (mm_word address, type value), \
         const type old = AT(type, address); logger_access(WORD(address), sizeof old, true, HERE); \
         AT(type, address) = (type)(result); return old)
#define SWAP_HOOK(bits, type, name) \
    HOOK(int, __tsan_atomic##bits##_compare_exchange_##name, (mm_word address, mm_word wanted, type value), \
         const type old = AT(type, wanted); \
         AT(type, wanted) = __tsan_atomic##bits##_compare_exchange_val(address, old, value); \
         return AT(type, wanted) == old)
#define ATOMIC_HOOKS(bits, type) \
    HOOK(type, __tsan_atomic##bits##_load, (mm_word address), \
         logger_access(WORD(address), sizeof(type), false, HERE); return AT(type, address)) \
    HOOK(type, __tsan_atomic##bits##_compare_exchange_val, (mm_word address, type wanted, type value), \
         const type old = AT(type, address); logger_access(WORD(address), sizeof old, old == wanted, HERE); \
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
    HOOK(void *, name, (mm_word to, mm_word from, mm_word size), \
         logger_copy(WORD(to), WORD(from), WORD(size), HERE); \
         return mem_memcpy(&AT(char, to), &AT(char, from), WORD(size)))
#define FILL_HOOK(name) \
    HOOK(void *, name, (mm_word to, int byte, mm_word size), \
         logger_fill(WORD(to), byte, WORD(size), HERE); \
         return mem_memset(&AT(char, to), byte, WORD(size)))
#define SBRK_HOOK(name) \
    HOOK(void *, name, (intptr_t incr), void *start = built_course.sbrk(incr); \
         logger_growth(incr, HERE); return start)

COPY_HOOK(hook_memcpy) COPY_HOOK(hook_memmove) COPY_HOOK(hook_mem_memcpy)
COPY_HOOK(hook_mm_memcpy) COPY_HOOK(__tsan_memcpy) COPY_HOOK(__tsan_memmove)
FILL_HOOK(hook_memset) FILL_HOOK(hook_mem_memset) FILL_HOOK(hook_mm_memset)
FILL_HOOK(__tsan_memset)
SBRK_HOOK(hook_mem_sbrk) SBRK_HOOK(hook_mm_sbrk)
