/* The best chance rises with the deadline, and one backward pass gives it for all deadlines up to a
 * horizon. The horizon doubles until the confidence is reached, or is known to be out of reach. */
#include "solvers/deadline/confidence.h"

#include "solvers/deadline/chances.h"
#include "solvers/deadline/exact_pass.h"
#include "solvers/deadline/sure.h"

typedef struct {
    const problem_t *problem;
    mpq_srcptr allowed_miss;
    chance_t wanted;
    quantile_t *out;
} search_t;

static double sure_time_of(const void *ticks_of_teams, const group_t *group) {
    return ((double *const *)ticks_of_teams)[group->team][group->start];
}

static mssp_status find_sure_time(number_pool_t *owner, const problem_t *problem, quantile_t *out,
                                  mssp_error *err) {
    out->rules = POOL_NEW(&owner->memory, uint32_t *, problem->team_count);
    double **ticks = POOL_NEW(&owner->memory, double *, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const team_t *team = &problem->teams[t];
        double *own = POOL_NEW(&owner->memory, double, team->mdp.states);
        uint32_t *rule = POOL_NEW(&owner->memory, uint32_t, team->mdp.states);
        TRY(owner->memory.failed ? FAIL_MEMORY(err) : find_sure_times(team, own, rule, err));
        ticks[t] = own;
        out->rules[t] = rule;
    }
    out->lower = out->upper = time_of_end(problem, sure_time_of, (const void *)ticks);
    return MSSP_OK;
}

/* A chance that still rises after this many ticks never stops rising: see docs/proofs.md. */
static double longest_simple_path(const problem_t *problem) {
    double longest = 0;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        const mdp_t *mdp = &problem->teams[t].mdp;
        double sum = 0;
        for (uint32_t s = 0; s < mdp->states; s++) {
            double slowest = 0;
            for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
                slowest = MAX(slowest, mdp_latest(mdp, c));
            }
            sum += slowest;
        }
        longest = MAX(longest, sum);
    }
    return longest;
}

/* Sets *last to a time that no answer lies beyond, which is negative if there is no answer. */
static mssp_status find_last_time(number_pool_t *owner, const search_t *search, double *last,
                                  mssp_error *err) {
    const problem_t *problem = search->problem;
    ever_t ever;
    TRY(find_best_ever(owner, problem, false, &ever, err));
    comparison_t comparison = compare_chances(ever.value, search->wanted);
    if (comparison != compare_chances(ever.bound, search->wanted) || comparison == TIES) {
        TRY(find_best_ever(owner, problem, true, &ever, err));
        comparison = EXCEEDS;
        TRY(ever.factors
                ? compare_exactly(problem->objective.quorum, ever.factors, problem->group_count,
                                  search->allowed_miss, &comparison, err)
                : MSSP_OK);
    }
    *last = comparison == EXCEEDS ? INFINITY
            : comparison == TIES  ? longest_simple_path(problem)
                                  : -1;
    return MSSP_OK;
}

/* Decides the deadlines from out->lower up to `horizon`, which floating point left open. */
static mssp_status decide_ties(number_pool_t *owner, const search_t *search, uint32_t horizon,
                               mssp_error *err) {
    problem_t *problem = NULL;
    TRY(problem_in_stages(search->problem, &problem, err));
    quantile_t *out = search->out;
    exact_pass_t *passes = POOL_NEW(&owner->memory, exact_pass_t, problem->team_count);
    factor_t *factors = POOL_NEW(&owner->memory, factor_t, problem->group_count);
    TRY(owner->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    for (uint32_t t = 0; t < problem->team_count; t++) {
        TRY(exact_pass_of_team(owner, &problem->teams[t], horizon, problem->budget, &passes[t],
                               err));
    }
    for (uint32_t end = horizon + 1; out->lower < end && !problem_is_stopped(problem);) {
        uint32_t middle = ((uint32_t)out->lower + end) / 2;
        for (uint32_t g = 0; g < problem->group_count; g++) {
            const group_t *group = &problem->groups[g];
            factors[g] = (factor_t){exact_pass_miss(&passes[group->team], group->start, middle),
                                    group->count};
        }
        comparison_t comparison = TIES;
        TRY(compare_exactly(problem->objective.quorum, factors, problem->group_count,
                            search->allowed_miss, &comparison, err));
        if (comparison == FALLS_SHORT) {
            out->lower = middle + 1;
        } else {
            out->upper = end = middle;
            out->is_close = true;
        }
    }
    return MSSP_OK;
}

/* Sets curves[start * (horizon + 1) + t] for each start and each deadline t, where this pass has
 * the more digits. */
static mssp_status fill_curves(const mdp_t *mdp, uint32_t horizon, counted_t counted,
                               budget_t *budget, chance_t *curves, mssp_error *err) {
    SCRATCH_POOL(scratch);
    costs_t costs = costs_counting(counted);
    backward_t *pass = backward_new(&scratch, mdp, horizon, FROM_STARTS, budget);
    while (budget->stopped == RUNNING && backward_advance(pass, &costs, horizon)) {
        span_t span = backward_span(pass);
        for (uint32_t start = 0; start < mdp->starts; start++) {
            chance_t *curve = curves + start * ((size_t)horizon + 1);
            for (uint32_t t = span.begin; t < span.end; t++) {
                if (counted == COUNT_MISSES || !has_enough_digits(curve[t])) {
                    curve[t] = chance_of_value(counted, backward_value(pass, start, t));
                }
            }
        }
    }
    return scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

static mssp_status search_up_to(number_pool_t *scratch, const search_t *search, uint32_t horizon,
                                mssp_error *err) {
    const problem_t *problem = search->problem;
    quantile_t *out = search->out;
    size_t length = (size_t)horizon + 1;
    chance_t *curves = POOL_NEW(&scratch->memory, chance_t, problem->group_count * length);
    TRY(curves ? MSSP_OK : FAIL_MEMORY(err));
    for (const team_t *team = problem->teams; team < problem->teams + problem->team_count; team++) {
        chance_t *own = curves + team->first_group * length;
        TRY(fill_curves(&team->quotient.mdp, horizon, COUNT_MISSES, problem->budget, own, err));
        TRY(fill_curves(&team->quotient.mdp, horizon, COUNT_ARRIVALS, problem->budget, own, err));
    }

    if (problem_is_stopped(problem)) {
        return MSSP_OK;
    }
    uint32_t t = (uint32_t)out->lower;
    for (; t <= horizon; t++) {
        comparison_t comparison =
            compare_chances(joint_chance(problem, curves + t, length), search->wanted);
        out->lower = comparison == FALLS_SHORT ? t + 1 : out->lower;
        if (comparison == EXCEEDS) {
            out->upper = t;
            break;
        }
    }
    return out->lower < t ? decide_ties(scratch, search, t - 1, err) : MSSP_OK;
}

mssp_status find_quantile(number_pool_t *owner, const problem_t *problem, quantile_t *out,
                          mssp_error *err) {
    mpq_ptr allowed_miss = new_rationals(owner, 1);
    TRY(allowed_miss ? MSSP_OK : FAIL_MEMORY(err));
    objective_allowed_miss(&problem->objective, allowed_miss);
    *out = (quantile_t){.lower = INFINITY, .upper = INFINITY};

    if (mpq_sgn(allowed_miss) == 0) {
        return find_sure_time(owner, problem, out, err);
    }
    search_t search = {problem, allowed_miss, chance_of_rational(allowed_miss), out};
    out->lower = earliest_arrival(problem);

    double last = 0;
    TRY(find_last_time(owner, &search, &last, err));
    size_t bytes_per_tick = problem->group_count * sizeof(chance_t);
    while (out->lower <= last && out->lower < out->upper) {
        double horizon = MIN(2 * out->lower + 8, last);
        if (!horizon_fits(horizon, bytes_per_tick, problem->budget)) {
            return MSSP_OK;
        }
        CLOSED_BY(number_pool_release) number_pool_t scratch = {0};
        TRY(search_up_to(&scratch, &search, (uint32_t)horizon, err));
    }
    out->lower = out->upper;
    return MSSP_OK;
}
