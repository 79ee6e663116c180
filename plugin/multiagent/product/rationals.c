#include "multiagent/product/rationals.h"

#include "support/rational.h"

/* About what a short rational takes, with its digits on the heap. */
enum { BYTES_PER_EDGE = 128 };

mssp_status exact_mdps_of_teams(number_pool_t *owner, const problem_t *problem, exact_mdp_t **out,
                                mssp_error *err) {
    size_t edges = 0;
    *out = POOL_NEW(&owner->memory, exact_mdp_t, problem->team_count);
    if (!*out) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        edges += mdp->edges;
        if (edges > problem->budget->memory / BYTES_PER_EDGE) {
            return FAIL(err, MSSP_ERR_TOO_LARGE,
                        "the model's probabilities as rationals exceed the memory limit of %zu MB",
                        problem->budget->memory >> 20);
        }
        TRY(exact_mdp_build(owner, problem->instance, mdp, &(*out)[t], err));
    }
    return MSSP_OK;
}

const exact_mdp_t **exact_mdps_of_slots(pool_t *owner, const problem_t *problem,
                                        const slots_t *slots, const exact_mdp_t *teams) {
    const exact_mdp_t **exact = POOL_NEW(owner, const exact_mdp_t *, slots->count);
    if (owner->failed) {
        return NULL;
    }
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        exact[slot] = &teams[mssp_instance_team(problem->instance, slots->agent[slot])];
    }
    return exact;
}

/* The pick after the last edge stands for arriving. */
static void probability_of_pick(const exact_mdp_t *exact, uint32_t choice, uint32_t pick,
                                mpq_t out) {
    const uint32_t *first = &exact->mdp->first_edge[choice];
    if (first[0] + pick < first[1]) {
        mpq_set(out, exact->probability + first[0] + pick);
        return;
    }
    mpq_set_ui(out, 1, 1);
    for (uint32_t e = first[0]; e < first[1]; e++) {
        mpq_sub(out, out, exact->probability + e);
    }
}

/* The factors that outcomes.c multiplies in floating point, with one reduction at the end. Twins
 * who take one edge are a power and a binomial coefficient, since there may be a million of them.
 */
void exact_outcome_probability(const explorer_t *explorer, const exact_mdp_t *const *exact,
                               mpq_t out) {
    const outcomes_t *outcomes = &explorer->outcomes;
    RATIONAL(factor);
    mpq_set_ui(out, 1, 1);
    for (uint32_t slot = 0; slot < outcomes->slots; slot++) {
        uint32_t repeats = outcomes->repeats[slot];
        if (!explorer_move_ends(explorer, slot) ||
            (slot + 1 < outcomes->slots && outcomes->repeats[slot + 1] > 1)) {
            continue;
        }
        probability_of_pick(exact[slot], explorer->choices[slot], outcomes->pick[slot], factor);
        mpz_pow_ui(mpq_numref(factor), mpq_numref(factor), repeats);
        mpz_pow_ui(mpq_denref(factor), mpq_denref(factor), repeats);
        mpz_mul(mpq_numref(out), mpq_numref(out), mpq_numref(factor));
        mpz_mul(mpq_denref(out), mpq_denref(out), mpq_denref(factor));
        mpz_bin_uiui(mpq_numref(factor), outcomes->twins_before[slot] + 1, repeats);
        mpz_mul(mpq_numref(out), mpq_numref(out), mpq_numref(factor));
    }
    mpq_canonicalize(out);
}
