/* controls.h - Takes the control characters out of a text. */
#ifndef CONTROLS_H
#define CONTROLS_H

/*
 * Puts '?' in place of each one that is not in `allowed`. Bytes that are not UTF-8 stay as they
 * are, since a name in GBK is right on a GBK terminal.
 */
void replace_controls(char *text, const char *allowed);

#endif
