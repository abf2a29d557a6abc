/*
 * program.c - The smallest program: for trying out a compiler, and for linking an allocator alone.
 */
#include <errno.h> /* It needs the kernel's headers, which a 32-bit build may lack. */

int main(void)
{
    errno = 0;
    return 0;
}
