/* zip_format.c - The numbers and the checksum of a zip file. */
#include "tools/grade/lib/zip_format.h"

#include <stddef.h>
#include <stdint.h>

#define CRC_POLYNOMIAL 0xedb88320

_Static_assert(sizeof(struct zip_central_header) == 46, "the records must have no padding");

uint64_t zip_get(const unsigned char *bytes, size_t size)
{
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value;
}

void zip_set(unsigned char *bytes, size_t size, uint64_t value)
{
    for (size_t i = 0; i < size; i++, value >>= 8)
        bytes[i] = (unsigned char)value;
}

uint32_t zip_crc(const void *data, size_t size)
{
    static uint32_t of_byte[UINT8_MAX + 1];
    for (uint32_t byte = 0; !of_byte[UINT8_MAX]; byte++) {
        of_byte[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            of_byte[byte] = of_byte[byte] >> 1 ^ (of_byte[byte] & 1 ? CRC_POLYNOMIAL : 0);
    }
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < size; i++)
        crc = crc >> 8 ^ of_byte[(uint8_t)crc ^ ((const unsigned char *)data)[i]];
    return ~crc;
}
