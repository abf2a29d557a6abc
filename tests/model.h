/*
 * model.h - Drives an allocator from a string of bytes, and checks it against a shadow of its
 * blocks.
 */
#ifndef MODEL_H
#define MODEL_H

#include <stddef.h>
#include <stdint.h>

/*
 * Any bytes are a valid script. Calls mm_checkheap after every call, and aborts at the first fault.
 * If the first byte is odd, mem_sbrk fails at random. Returns how many requests the allocator
 * served.
 */
size_t model_run(const uint8_t *script, size_t length);

#endif
