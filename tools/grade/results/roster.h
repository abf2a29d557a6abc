/* roster.h - Sorts the files of a class, as a platform exports them, by person. */
#ifndef ROSTER_H
#define ROSTER_H

/*
 * `source` is a folder or an archive. Makes a numbered row in `rows` for each person, with the
 * files of submission.h, and `label`, `late` and `group`. Prints the layout, and what is no one's.
 * Passes over the paths in `skipped`, which ends with NULL.
 */
void roster_write(const char *source, const char *rows, char *const *skipped);

#endif
