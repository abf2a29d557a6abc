/*
 * interface.c - Follows an allocator, and finds what interface it has. Each finding is an
 * error message, so it is there even if the allocator has other errors. The strings are split
 * because the compiler also quotes these lines when one of the names is not declared.
 */
#define INIT_RETURNS(type) __builtin_types_compatible_p(__typeof__(&mm_init), type (*)(void))

/* clang-format off */
_Static_assert(!INIT_RETURNS(_Bool), "found:" "bool");
_Static_assert(!INIT_RETURNS(int), "found:" "int");
_Static_assert(!sizeof &team, "found:" "team");
_Static_assert(!sizeof &mm_check, "found:" "mm_check");
