/* The best chance rises with the deadline, and one backward pass gives it for all deadlines up to a
 * horizon. The horizon doubles until the confidence is reached, or is known to be out of reach. */
#include "solvers/deadline/confidence.h"

#include "solvers/deadline/exact_pass.h"
#include "solvers/deadline/pass.h"
#include "solvers/deadline/sure.h"

typedef struct {
    const fleet_t *fleet;
    mpq_srcptr allowed_miss;
    chance_t wanted;
    quantile_t *out;
} search_t;

static mssp_status find_sure_time(number_pool_t *owner, const fleet_t *fleet, quantile_t *out,
                                  mssp_error *err) {
    out->rules = POOL_NEW(&owner->memory, uint32_t *, fleet->team_count);
    for (uint32_t t = 0; t < fleet->team_count; t++) {
        const team_t *team = fleet->teams[t].team;
        double *ticks = POOL_NEW(&owner->memory, double, team->mdp.states);
        uint32_t *rule = POOL_NEW(&owner->memory, uint32_t, team->mdp.states);
        TRY(owner->memory.failed ? FAIL_MEMORY(err) : find_sure_times(team, ticks, rule, err));
        out->rules[t] = rule;
        for (uint32_t start = 0; start < team->mdp.starts; start++) {
            out->upper = least(out->upper, ticks[start]);
        }
    }
    out->lower = out->upper;
    return MSSP_OK;
}

/* A chance that still rises after this many ticks never stops rising: see docs/proofs.md. */
static double longest_simple_path(const fleet_t *fleet) {
    double longest = 0;
    for (uint32_t t = 0; t < fleet->team_count; t++) {
        const mdp_t *mdp = &fleet->teams[t].team->mdp;
        double sum = 0;
        for (uint32_t s = 0; s < mdp->states; s++) {
            double slowest = 0;
            for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
                slowest = most(slowest, mdp_duration(mdp, c));
            }
            sum += slowest;
        }
        longest = most(longest, sum);
    }
    return longest;
}

/* Sets *last to a time that no answer lies beyond, which is negative if there is no answer. */
static mssp_status find_last_time(number_pool_t *owner, const search_t *search, double *last,
                                  mssp_error *err) {
    const fleet_t *fleet = search->fleet;
    ever_t ever;
    TRY(find_best_ever(owner, fleet, false, &ever, err));
    comparison_t comparison = compare_chances(ever.value, search->wanted);
    if (comparison != compare_chances(ever.bound, search->wanted) || comparison == TIES) {
        TRY(find_best_ever(owner, fleet, true, &ever, err));
        comparison = ever.factors
                         ? compare_exactly(ever.factors, fleet->group_count, search->allowed_miss)
                         : EXCEEDS;
    }
    *last = comparison == EXCEEDS ? INFINITY : comparison == TIES ? longest_simple_path(fleet) : -1;
    return MSSP_OK;
}

/* Decides the deadlines from out->lower up to `horizon`, which floating point left open. */
static mssp_status decide_ties(number_pool_t *owner, const search_t *search, uint32_t horizon,
                               mssp_error *err) {
    const fleet_t *fleet = search->fleet;
    quantile_t *out = search->out;
    exact_pass_t *passes = POOL_NEW(&owner->memory, exact_pass_t, fleet->team_count);
    factor_t *factors = POOL_NEW(&owner->memory, factor_t, fleet->group_count);
    TRY(owner->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    for (uint32_t t = 0; t < fleet->team_count; t++) {
        TRY(exact_pass_of_team(owner, &fleet->teams[t], horizon, fleet->budget, &passes[t], err));
    }
    for (uint32_t end = horizon + 1; out->lower < end && !fleet_is_stopped(fleet);) {
        uint32_t middle = ((uint32_t)out->lower + end) / 2;
        for (uint32_t g = 0; g < fleet->group_count; g++) {
            const group_t *group = &fleet->groups[g];
            factors[g] = (factor_t){exact_pass_miss(&passes[group->team], group->start, middle),
                                    group->count};
        }
        if (compare_exactly(factors, fleet->group_count, search->allowed_miss) == FALLS_SHORT) {
            out->lower = middle + 1;
        } else {
            out->upper = end = middle;
            out->is_close = true;
        }
    }
    return MSSP_OK;
}

static mssp_status add_team_curves(pool_t *scratch, const fleet_t *fleet, const fleet_team_t *team,
                                   uint32_t horizon, chance_t *joint, mssp_error *err) {
    const mdp_t *mdp = &team->team->quotient.mdp;
    size_t length = (size_t)horizon + 1;
    chance_t *curves = POOL_NEW(scratch, chance_t, mdp->starts * length);
    TRY(curves ? deadline_curves(mdp, horizon, fleet->budget, curves, err) : FAIL_MEMORY(err));
    for (uint32_t start = 0; start < mdp->starts; start++) {
        for (size_t t = 0; t < length; t++) {
            joint[t] = chance_with(joint[t], curves[start * length + t],
                                   fleet->groups[team->first_group + start].count);
        }
    }
    pool_drop(scratch, curves);
    return MSSP_OK;
}

static mssp_status search_up_to(number_pool_t *scratch, const search_t *search, uint32_t horizon,
                                mssp_error *err) {
    const fleet_t *fleet = search->fleet;
    quantile_t *out = search->out;
    chance_t *joint = POOL_NEW(&scratch->memory, chance_t, (size_t)horizon + 1);
    TRY(joint ? MSSP_OK : FAIL_MEMORY(err));
    for (uint32_t t = 0; t <= horizon; t++) {
        joint[t] = NO_CHANCE;
    }
    for (uint32_t t = 0; t < fleet->team_count; t++) {
        TRY(add_team_curves(&scratch->memory, fleet, &fleet->teams[t], horizon, joint, err));
    }
    if (fleet_is_stopped(fleet)) {
        return MSSP_OK;
    }
    uint32_t t = (uint32_t)out->lower;
    for (; t <= horizon; t++) {
        comparison_t comparison = compare_chances(joint[t], search->wanted);
        out->lower = comparison == FALLS_SHORT ? t + 1 : out->lower;
        if (comparison == EXCEEDS) {
            out->upper = t;
            break;
        }
    }
    return out->lower < t ? decide_ties(scratch, search, t - 1, err) : MSSP_OK;
}

mssp_status find_quantile(number_pool_t *owner, const fleet_t *fleet, const mpq_t allowed_miss,
                          quantile_t *out, mssp_error *err) {
    *out = (quantile_t){.lower = INFINITY, .upper = INFINITY};
    if (mpq_sgn(allowed_miss) == 0) {
        return find_sure_time(owner, fleet, out, err);
    }
    search_t search = {fleet, allowed_miss, chance_of_rational(allowed_miss), out};
    for (const group_t *group = fleet->groups; group < fleet->groups + fleet->group_count;
         group++) {
        out->lower = least(out->lower, fleet->teams[group->team].team->mdp.distance[group->start]);
    }
    double last = 0;
    TRY(find_last_time(owner, &search, &last, err));
    size_t bytes_per_tick = (fleet->group_count + 3) * sizeof(chance_t);
    while (out->lower <= last && out->lower < out->upper) {
        double horizon = least(2 * out->lower + 8, last);
        if (!horizon_fits(horizon, bytes_per_tick, fleet->budget)) {
            return MSSP_OK;
        }
        number_pool_t scratch = {0};
        mssp_status status = search_up_to(&scratch, &search, (uint32_t)horizon, err);
        number_pool_release(&scratch);
        TRY(status);
    }
    out->lower = out->upper;
    return MSSP_OK;
}
