/* The forward pass, up to the deadline or until the chance has come to that of ever arriving. */
#include "solvers/deadline/profile.h"

#include "multiagent/value/cohorts.h"
#include "solvers/deadline/rule.h"

/* The limit takes a linear system, which is not worth solving for less work than this. */
enum { WORK_BEFORE_LIMIT = 1 << 20, SWEEPS_BEFORE_LIMIT = 200, WORK_DESPITE_STOP = 1 << 24 };

static const double CONVERGED = 1e-12;

static chance_t chance_so_far(const cohorts_t *cohorts) {
    chance_t all = NO_CHANCE;
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        all = chance_with(all, (chance_t){cohort->survival, cohort->pass.arrived}, cohort->count);
    }
    return all;
}

static void add_mass(chance_t *sum, double mass, chance_t chance) {
    sum->miss += mass * chance.miss;
    sum->arrive += mass * chance.arrive;
}

static chance_t limit_of_pass(const forward_t *pass, const chance_t *ever) {
    const mdp_t *mdp = pass->mdp;
    chance_t sum = {pass->set_aside, pass->arrived + pass->arriving};
    for (size_t i = 0; i < pass->now.states.count; i++) {
        add_mass(&sum, pass->now.mass.at[i], ever[pass->now.states.at[i]]);
    }
    for (size_t i = 0; i < pass->calendar.moves.count; i++) {
        pending_move_t move = pass->calendar.moves.at[i];
        if (move.choice == NONE) {
            continue;
        }
        sum.arrive += move.mass * mdp->arrive[move.choice];
        for (uint32_t e = mdp->first_edge[move.choice]; e < mdp->first_edge[move.choice + 1]; e++) {
            add_mass(&sum, move.mass * mdp->probability[e], ever[mdp->successor[e]]);
        }
    }
    return sum;
}

/* The chance of ever arriving, once no departures are left. */
static mssp_status find_limit(cohorts_t *cohorts, chance_range_t *out, mssp_error *err) {
    chance_t *ever = NULL;
    *out = (chance_range_t){NO_CHANCE, NO_CHANCE};
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        const rule_chain_t *rule = cohort->rule;
        if (!ever || rule != cohort[-1].rule) {
            pool_drop(&cohorts->memory, ever);
            ever = POOL_NEW(&cohorts->memory, chance_t, 2 * (size_t)rule->mdp->states);
            TRY(ever ? chances_of_rule(rule->mdp, rule->choice, &cohorts->problem->budget, ever,
                                       ever + rule->mdp->states, err)
                     : FAIL_MEMORY(err));
        }
        out->worst = chance_with(out->worst, limit_of_pass(&cohort->pass, ever), cohort->count);
        out->best = chance_with(out->best, limit_of_pass(&cohort->pass, ever + rule->mdp->states),
                                cohort->count);
    }
    return MSSP_OK;
}

static bool may_still_depart(const cohorts_t *cohorts) {
    for (uint32_t i = 0; i < cohorts->count; i++) {
        if (has_departures_left(&cohorts->at[i])) {
            return true;
        }
    }
    return false;
}

static size_t take_work(cohorts_t *cohorts) {
    size_t work = cohorts->scratch.work + 20 * (size_t)cohorts->count;
    cohorts->scratch.work = 0;
    return work;
}

static mssp_status follow(cohorts_t *cohorts, double ticks, budget_t *budget, chance_range_t *out,
                          mssp_error *err) {
    size_t work = 0,
           patience = more(WORK_BEFORE_LIMIT, SWEEPS_BEFORE_LIMIT * cohorts->scratch.states);
    bool has_limit = false;
    chance_range_t limit = {{0, 1}, {0, 1}};
    *out = (chance_range_t){NO_CHANCE, {0, 1}};
    for (bool is_stopped = false; !is_stopped && cohorts->time < NONE - 1;) {
        TRY(cohorts_step(cohorts, err));
        out->worst = chance_so_far(cohorts);
        if (cohorts->time > ticks) {
            out->best = out->worst;
            break;
        }
        size_t spent = take_work(cohorts);
        work += spent;
        is_stopped = budget_spend(budget, spent) && work > WORK_DESPITE_STOP;
        bool is_far = ticks > 2.0 * cohorts->time && work > patience;
        if (!has_limit && (isinf(ticks) || is_far) && !may_still_depart(cohorts)) {
            TRY(find_limit(cohorts, &limit, err));
            out->best = limit.best;
            has_limit = true;
        }
        out->worst = has_limit && isinf(ticks) ? limit.worst : out->worst;
        if (chances_agree(out->worst, limit.worst, CONVERGED)) {
            break;
        }
    }
    return MSSP_OK;
}

mssp_status profile_chance(problem_t *problem, const mssp_strategy *profile, double ticks,
                           chance_range_t *out, mssp_error *err) {
    cohorts_t cohorts;
    mssp_status status = cohorts_start(&cohorts, problem, profile, err);
    if (status == MSSP_OK) {
        status = follow(&cohorts, ticks, &problem->budget, out, err);
    }
    pool_release(&cohorts.memory);
    return status;
}

static mssp_status follow_until(cohorts_t *cohorts, chance_t wanted, mssp_interval *ticks,
                                mssp_error *err) {
    for (size_t work = 0; work < WORK_DESPITE_STOP && cohorts->time < ticks->upper;
         work += take_work(cohorts)) {
        double time = cohorts->time;
        TRY(cohorts_step(cohorts, err));
        comparison_t comparison = compare_chances(chance_so_far(cohorts), wanted);
        ticks->lower = comparison == FALLS_SHORT ? most(ticks->lower, time + 1) : ticks->lower;
        ticks->upper = comparison == EXCEEDS ? time : ticks->upper;
    }
    return MSSP_OK;
}

mssp_status narrow_profile_time(problem_t *problem, const mssp_strategy *profile, chance_t wanted,
                                mssp_interval *ticks, mssp_error *err) {
    cohorts_t cohorts;
    mssp_status status = cohorts_start(&cohorts, problem, profile, err);
    if (status == MSSP_OK) {
        status = follow_until(&cohorts, wanted, ticks, err);
    }
    pool_release(&cohorts.memory);
    return status;
}
