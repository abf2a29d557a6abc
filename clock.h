/* clock.h - The machine's monotonic counter. */
#ifndef CLOCK_H
#define CLOCK_H

void start_counter(void);

/* Ticks since start_counter, without those in which a long call did not run. */
double get_counter(void);

/* Millions of ticks per second. Also prints the figure if `verbose`. */
double mhz(int verbose);

/* Seconds since a fixed moment, for deadlines. */
double clock_seconds(void);

#endif
