/* controls.c - It needs no memory, so that a message about the lack of memory can use it too. */
#include "driver/base/controls.h"

#include <stddef.h>
#include <string.h>

/* The bytes of the control character that starts here, or 0 if none does. */
static size_t control_length(const unsigned char *bytes)
{
    if (bytes[0] < ' ' || bytes[0] == 0x7f)
        return 1;
    if (bytes[0] == 0xc2 && bytes[1] >= 0x80 && bytes[1] <= 0x9f) /* U+0080 to U+009F */
        return 2;
    if (bytes[0] == 0xe2 && bytes[1] == 0x80 && (bytes[2] == 0xa8 || bytes[2] == 0xa9))
        return 3; /* Unicode's separators of lines and of paragraphs */
    return 0;
}

void replace_controls(char *text, const char *allowed)
{
    char *end = text;
    while (*text) {
        const size_t length = control_length((const unsigned char *)text);
        if (length && !strchr(allowed, *text)) {
            *end++ = '?';
            text += length;
        } else {
            *end++ = *text++;
        }
    }
    *end = '\0';
}
