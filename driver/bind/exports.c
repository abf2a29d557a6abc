/* exports.c - Names that other code looks for in the driver. */

/* The classic driver exports this, and some allocators read it. */
int verbose;

#ifdef DEBUG
/* AddressSanitizer's leak check is of no use on a simulated heap, and fails under gdb. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "detect_leaks=0";
}
#endif
