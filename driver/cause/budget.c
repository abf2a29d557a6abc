/* budget.c - More time finds a few more bugs, and makes every failing run slower. */
#include "driver/cause/budget.h"

/* Weak, so that the tests can link in their own. */
__attribute__((weak)) const struct search_budget search_budget = {
    .shrink_secs = 1.5, .spectrum_secs = 3, .rules_secs = 1};
