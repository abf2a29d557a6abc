/* course.c - The course in use, and the families of courses. */
#include "driver/input/course.h"

#include <stdbool.h>

struct course course;

bool course_is_newer_cmu(void)
{
    return course.style == STYLE_CMU || course.style == STYLE_PSU;
}

bool course_descends_from_cmu(void)
{
    return course.style == STYLE_PKU || course_is_newer_cmu();
}
