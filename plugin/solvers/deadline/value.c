/* A chance in doubles takes only the forward pass. For the rest, each cohort is put on the Markov
 * chain of its plan. That leaves nothing to choose, so the optimum there is the profile's value. */
#include "solvers/deadline/value.h"

#include "multiagent/value/cohorts.h"
#include "solvers/deadline/chances.h"
#include "solvers/deadline/confidence.h"
#include "solvers/deadline/exact_pass.h"
#include "solvers/deadline/profile.h"
#include "support/rational.h"
#include "transform/chain.h"

typedef struct {
    number_pool_t numbers;
    problem_t *each; /* of one agent on each chain */
    problem_t all;   /* with a team and a group for each chain */
} chains_t;

static mssp_status add_chain(chains_t *chains, const problem_t *problem,
                             const mssp_strategy *profile, uint32_t agent, uint32_t count,
                             mssp_error *err) {
    uint32_t index = chains->all.team_count++;
    CLOSED_BY(subject_free) subject_t lone = subject_of(problem->instance, profile);
    TRY(single_out(&lone, agent, err));
    TRY(put_on_chain(&lone, problem->options, problem->budget, err));
    TRY(problem_build_in_stages(&chains->each[index], lone.instance, problem->options,
                                problem->budget, err));
    chains->all.teams[index] = *chains->each[index].teams;
    chains->all.teams[index].first_group = index;
    chains->all.groups[chains->all.group_count++] = (group_t){index, 0, count};
    return MSSP_OK;
}

/* Call chains_close() even after a failure. The chains are of no use if the budget has stopped. */
static mssp_status chains_open(chains_t *chains, problem_t *problem, const mssp_strategy *profile,
                               mssp_error *err) {
    *chains = (chains_t){.all = {.objective = problem->objective, .budget = problem->budget}};
    pool_t *memory = &chains->numbers.memory;
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    TRY(cohorts_start(&cohorts, problem, profile, err));
    chains->each = POOL_NEW(memory, problem_t, cohorts.count);
    chains->all.teams = POOL_NEW(memory, team_t, cohorts.count);
    chains->all.groups = POOL_NEW(memory, group_t, cohorts.count);
    mssp_status status = memory->failed ? FAIL_MEMORY(err) : MSSP_OK;
    for (uint32_t i = 0; status == MSSP_OK && i < cohorts.count && !problem_is_stopped(problem);
         i++) {
        status = add_chain(chains, problem, profile, cohort_agent(&cohorts, &cohorts.at[i]),
                           cohorts.at[i].count, err);
    }
    return status == MSSP_ERR_TOO_LARGE && problem_is_stopped(problem) ? MSSP_OK : status;
}

static void chains_close(chains_t *chains) {
    for (uint32_t i = 0; i < chains->all.team_count; i++) {
        problem_free(&chains->each[i]);
    }
    number_pool_release(&chains->numbers);
}

/* Infinite if the budget stops. */
static mssp_status quantile_on_chains(problem_t *problem, const mssp_strategy *profile,
                                      quantile_t *out, mssp_error *err) {
    CLOSED_BY(chains_close) chains_t chains = {0};
    *out = (quantile_t){.upper = INFINITY};
    TRY(chains_open(&chains, problem, profile, err));
    return !problem_is_stopped(problem) ? find_quantile(&chains.numbers, &chains.all, out, err)
                                        : MSSP_OK;
}

/* The chains decide every case. Where a limit is in their way, the profile can still be followed.
 */
static mssp_status value_confidence(problem_t *problem, const mssp_strategy *profile,
                                    mssp_interval *ticks, mssp_error *err) {
    quantile_t quantile;
    mssp_status status = quantile_on_chains(problem, profile, &quantile, err);
    TRY(status == MSSP_ERR_TOO_LARGE ? MSSP_OK : status);
    *ticks = (mssp_interval){quantile.lower, quantile.upper};
    if (ticks->lower < ticks->upper) {
        RATIONAL(allowed);
        objective_allowed_miss(&problem->objective, allowed);
        chance_t wanted = chance_of_rational(allowed);
        TRY(narrow_profile_time(problem, profile, wanted, ticks, err));
    }
    if (ticks->lower < ticks->upper) {
        budget_stop(problem->budget, STOPPED_BY_MEMORY); /* unless it has another reason */
    }
    return MSSP_OK;
}

mssp_status value_for_chance(problem_t *problem, const mssp_strategy *profile, evaluation_t *out,
                             mssp_error *err) {
    *out = (evaluation_t){0};
    if (problem->objective.form == TIME_OF_CONFIDENCE) {
        return value_confidence(problem, profile, &out->value, err);
    }
    chance_range_t range;
    TRY(profile_chance(problem, profile, problem->objective.deadline, &range, err));
    out->value = (mssp_interval){MIN(range.best.miss, range.worst.miss), range.worst.miss};
    out->chance = (mssp_interval){range.worst.arrive, MAX(range.best.arrive, range.worst.arrive)};
    return MSSP_OK;
}

static mssp_status exact_miss_on_chains(chains_t *chains, mpq_t out, mssp_error *err) {
    const problem_t *problem = &chains->all;
    double ticks = problem->objective.deadline;
    ever_t ever = {.factors = POOL_NEW(&chains->numbers.memory, factor_t, problem->group_count)};
    TRY(ever.factors ? MSSP_OK : FAIL_MEMORY(err));
    TRY(isinf(ticks) ? find_best_ever(&chains->numbers, problem, true, &ever, err) : MSSP_OK);
    for (uint32_t i = 0;
         i < problem->team_count && isfinite(ticks) && horizon_fits(ticks, 0, problem->budget);
         i++) {
        exact_pass_t pass;
        TRY(exact_pass_of_team(&chains->numbers, &problem->teams[i], (uint32_t)ticks,
                               problem->budget, &pass, err));
        if (!problem_is_stopped(problem)) {
            ever.factors[i] =
                (factor_t){exact_pass_miss(&pass, 0, (uint32_t)ticks), problem->groups[i].count};
        }
    }
    return problem_is_stopped(problem) ? MSSP_OK
                                       : exact_miss(problem->objective.quorum, ever.factors,
                                                    problem->group_count, out, err);
}

mssp_status exact_value_for_chance(problem_t *problem, const mssp_strategy *profile, mpq_t out,
                                   bool *finite, mssp_error *err) {
    if (problem->objective.form == TIME_OF_CONFIDENCE) {
        quantile_t quantile;
        TRY(quantile_on_chains(problem, profile, &quantile, err));
        *finite = isfinite(quantile.upper);
        mpq_set_d(out, *finite ? quantile.upper : 0);
        return MSSP_OK;
    }
    CLOSED_BY(chains_close) chains_t chains = {0};
    TRY(chains_open(&chains, problem, profile, err));
    TRY(!problem_is_stopped(problem) ? exact_miss_on_chains(&chains, out, err) : MSSP_OK);
    *finite = true;
    return MSSP_OK;
}
