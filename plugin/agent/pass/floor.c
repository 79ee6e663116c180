#include "agent/pass/floor.h"

#include "agent/pass/decay.h"

static void copy_starts(const backward_t *pass, uint32_t starts, uint32_t length, double *curves) {
    span_t span = backward_span(pass);
    for (uint32_t start = 0; start < starts; start++) {
        for (uint32_t t = span.begin; t < MIN(span.end, length); t++) {
            curves[(size_t)start * length + t] = backward_value(pass, start, t);
        }
    }
}

mssp_status floor_of_starts(const mdp_t *mdp, uint32_t length, budget_t *budget, double *curves,
                            double *loss, mssp_error *err) {
    SCRATCH_POOL(scratch);
    decay_t decay = loss ? decay_new(&scratch, mdp, NULL, budget) : (decay_t){.mdp = mdp};
    backward_t *pass =
        backward_new(&scratch, mdp, length, decay.earlier ? FROM_EVERY_STATE : FROM_STARTS, budget);
    costs_t costs = chance_of_missing(NULL);
    uint32_t end = decay.earlier ? length / 2 : length;
    while (backward_advance(pass, &costs, end)) {
        copy_starts(pass, mdp->starts, length, curves);
        decay_watch(&decay, pass, end);
        if (loss && backward_span(pass).end > end) {
            *loss = decay_end_block(&decay, end).upper;
            end = length;
        }
    }
    return scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

backward_t *floor_with_table(pool_t *owner, const mdp_t *mdp, uint32_t length, budget_t *budget,
                             double *curves) {
    backward_t *pass = backward_new(owner, mdp, length, FROM_STARTS, budget);
    costs_t costs = chance_of_missing(NULL);
    if (pass && backward_run(pass, &costs)) {
        copy_starts(pass, mdp->starts, length, curves);
    }
    return pass;
}

double *survival_table(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t length,
                       budget_t *budget) {
    backward_t *pass = backward_new(owner, mdp, length - 1, AS_TABLE, budget);
    costs_t costs = {.late_cost = 1, .least_chance = LEAST_TABLE_CHANCE, .rule = rule};
    return pass && backward_run(pass, &costs) ? backward_finish(pass) : NULL;
}
