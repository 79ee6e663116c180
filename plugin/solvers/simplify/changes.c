#include "solvers/simplify/changes.h"

#include <stdlib.h>

#include "model/strategy.h"

/* The changes after so many refusals in a row are riskier still. */
enum { MAX_REFUSALS = 40 };

mssp_status simplifier_offer(simplifier_t *simplifier, mssp_strategy *candidate, bool *is_accepted,
                             mssp_error *err) {
    CLOSED_BY(strategy_let_go) mssp_strategy *offered = candidate;
    *is_accepted = false;
    simplifier->trials -= simplifier->trials > 0;
    TRY(strategy_adopt_clock(candidate, simplifier->problem->instance, err));
    TRY(simplifier->judge(simplifier->context, candidate, simplifier->share, is_accepted, err));
    if (*is_accepted) {
        mssp_strategy_free(simplifier->strategy);
        simplifier->strategy = mssp_strategy_retain(offered);
    }
    return MSSP_OK;
}

/* A total order, so that the result does not depend on the C library's sort. */
static int compare_changes(const void *left, const void *right) {
    const change_t *a = left, *b = right;
    if (a->risk != b->risk) {
        return a->risk < b->risk ? -1 : 1;
    }
    if (a->first != b->first) {
        return a->first > b->first ? -1 : 1;
    }
    return (a->choice > b->choice) - (a->choice < b->choice);
}

/* As many as would be affordable if a change cost one move whenever it took effect. */
static size_t first_batch(const simplifier_t *simplifier, const changes_t *changes) {
    double left =
        simplifier->share * simplifier->allowed_ticks / simplifier->problem->ticks_per_move;
    size_t count = 0;
    while (count < changes->count && changes->at[count].risk <= left) {
        left -= changes->at[count++].risk;
    }
    return MAX(count, 1);
}

static void mark(changes_t *changes, size_t first, size_t count, bool is_made) {
    for (size_t i = first; i < first + count; i++) {
        changes->at[i].is_made = is_made;
    }
}

mssp_status try_changes(simplifier_t *simplifier, changes_t *changes, apply_changes_t *apply,
                        void *context, mssp_error *err) {
    if (changes->count == 0) {
        return MSSP_OK;
    }
    qsort(changes->at, changes->count, sizeof *changes->at, compare_changes);
    size_t next = 0, batch = first_batch(simplifier, changes), refusals = 0;
    bool was_accepted = false;
    while (next < changes->count && simplifier->trials > 0 && refusals < MAX_REFUSALS &&
           !budget_is_overdue(simplifier->problem->budget, changes->count)) {
        mssp_strategy *candidate = NULL;
        bool is_accepted = false;
        batch = MIN(batch, changes->count - next);
        mark(changes, next, batch, true);
        TRY(apply(context, changes, &candidate, err));
        TRY(simplifier_offer(simplifier, candidate, &is_accepted, err));
        mark(changes, next, batch, is_accepted);
        refusals = is_accepted ? 0 : refusals + (batch == 1);
        next += is_accepted || batch == 1 ? batch : 0;
        /* Batches grow while they pass, and are otherwise halved, as in a binary search. */
        batch = is_accepted && was_accepted ? 2 * batch : (batch + 1) / 2;
        was_accepted = is_accepted;
    }
    return MSSP_OK;
}
