/*
 * mm_check.h - Is compiled in front of an allocator that has an mm_check, and gives binding.c that
 * function's address. A weak reference reaches it even if it is static, whatever its type.
 */
static void mm_check_reference(void) __attribute__((weakref("mm_check")));

/* Weak, since each file of MMSRCS gets it too. The linker takes the first, which is that of MM. */
__attribute__((weak)) void (*const mm_check_address)(void) = mm_check_reference;
