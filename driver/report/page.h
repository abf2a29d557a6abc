/* page.h - The web page of --map. The build makes these arrays from the files in page/. */
#ifndef PAGE_H
#define PAGE_H

/* Its lines, before and after the place for the run's data. Each array ends with NULL. */
extern const char *const page_before_data[];
extern const char *const page_after_data[];

#endif
