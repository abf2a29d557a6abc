/* config_checks.h - Stops the build at a setting of config.h that makes no sense, and names it. */
#ifndef CONFIG_CHECKS_H
#define CONFIG_CHECKS_H

#include "config.h"

/*
 * C allows only integers in an assertion. After __builtin_constant_p, gcc and clang allow
 * fractions.
 */
#define REQUIRE(condition, message) \
    _Static_assert(__builtin_constant_p(condition) ? (condition) : 0, "config.h: " message)

REQUIRE(ALIGNMENT >= 4 && !(ALIGNMENT & (ALIGNMENT - 1)),
        "ALIGNMENT must be 4, 8, 16 or a larger power of two");
REQUIRE(MAX_HEAP > 0 || COURSE_BITS > 8 * sizeof(void *), /* configure.sh refuses such a build */
        "MAX_HEAP must be over 0. From 2 GiB up, write it as a size_t");
REQUIRE(COURSE_BITS == 32 || COURSE_BITS == 64, "COURSE_BITS must be 32 or 64");
REQUIRE(TOTAL_POINTS > 0, "TOTAL_POINTS must be over 0");
REQUIRE(UTIL_WEIGHT >= 0 && UTIL_WEIGHT <= 1, "UTIL_WEIGHT must be from 0 to 1: write 70% as .70");
REQUIRE(MIN_UTIL >= 0 && MIN_UTIL < MAX_UTIL, "MIN_UTIL must be 0 or more, and under MAX_UTIL");
REQUIRE(MAX_UTIL <= 1, "MAX_UTIL must be 1 or less: write 90% as .90");
REQUIRE(FLOOR_UTIL >= 0 && FLOOR_UTIL <= 1, "FLOOR_UTIL must be from 0 to 1");
REQUIRE(AVG_LIBC_THRUPUT > 0, "AVG_LIBC_THRUPUT must be over 0");
REQUIRE(MIN_THRUPUT >= 0 && MIN_THRUPUT < AVG_LIBC_THRUPUT,
        "MIN_THRUPUT must be 0 or more, and under AVG_LIBC_THRUPUT");
REQUIRE(FLOOR_THRUPUT >= 0, "FLOOR_THRUPUT must be 0 or more");
REQUIRE(AUTOLAB_PASS_MARK >= 0 && AUTOLAB_PASS_MARK <= TOTAL_POINTS,
        "AUTOLAB_PASS_MARK must be from 0 to TOTAL_POINTS");
REQUIRE(GLOBALS_LIMIT >= 0, "GLOBALS_LIMIT must be 0 or more");
REQUIRE(GLOBALS_PENALTY >= 0, "GLOBALS_PENALTY must be 0 or more");
REQUIRE(GIANT_PENALTY >= 0, "GIANT_PENALTY must be 0 or more");

#endif
