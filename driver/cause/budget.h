/* budget.h - How long each part of the search for a cause may take. */
#ifndef BUDGET_H
#define BUDGET_H

struct search_budget {
    double shrink_secs;
    double spectrum_secs; /* for its random traces */
    double rules_secs;    /* After these, the heap is checked only in a call that never returns. */
};

extern const struct search_budget search_budget;

#endif
