/* Finds as many changes of a list as the judge accepts together, with few calls of the judge. */
#ifndef MSSP_SOLVERS_SIMPLIFY_CHANGES_H
#define MSSP_SOLVERS_SIMPLIFY_CHANGES_H

#include "solvers/simplify/simplify.h"

typedef struct {
    double risk; /* the chance that it affects a run before anyone has arrived, or a likeness */
    size_t first, end; /* what it changes, in terms of its list */
    uint32_t choice;   /* likewise */
    bool is_made;
} change_t;

typedef VECTOR(change_t) changes_t;

/* The strategy that the list began with, after the changes that are marked as made. */
typedef mssp_status apply_changes_t(void *context, const changes_t *changes, mssp_strategy **out,
                                    mssp_error *err);

/* Sorts the list, and tries the least risky changes first. */
mssp_status try_changes(simplifier_t *simplifier, changes_t *changes, apply_changes_t *apply,
                        void *context, mssp_error *err);

#endif
