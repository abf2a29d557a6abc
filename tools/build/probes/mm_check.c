/* mm_check.c - Follows an allocator, and compiles only if that has `RESULT mm_check(void)`. */
_Static_assert(__builtin_types_compatible_p(__typeof__(&mm_check), RESULT (*)(void)), "");
