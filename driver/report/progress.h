/* progress.h - Tells a person who is waiting what is going on. */
#ifndef PROGRESS_H
#define PROGRESS_H

#include "driver/cause/shrink.h"

void show_check_progress(const struct outcome *outcome);
void show_cause_start(void);
void show_shrink_start(const struct trace *trace);
void show_shrink_progress(size_t requests, size_t tries);

/* `small` is NULL if no trace failed. */
void show_shrink_end(enum shrink_end end, const struct trace *small, const char *path,
                     bool only_if_strict);

#endif
