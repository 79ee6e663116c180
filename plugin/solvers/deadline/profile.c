/* The forward pass, up to the deadline or until the chance has come to that of ever arriving. */
#include "solvers/deadline/profile.h"

#include "multiagent/value/cohorts.h"
#include "objective/tally.h"
#include "solvers/deadline/rule.h"

/* The limit takes a linear system, which is not worth solving for less work than this. */
enum { WORK_BEFORE_LIMIT = 1 << 20, SWEEPS_BEFORE_LIMIT = 200, WORK_DESPITE_STOP = 1 << 24 };

static const double CONVERGED = 1e-12;

static chance_t chance_so_far(const cohorts_t *cohorts) {
    tally_t tally;
    tally_start(&tally, cohorts->problem->objective.quorum);
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        tally_add_chance(&tally, cohort_team(cohorts, cohort),
                         (chance_t){cohort->survival, cohort->pass.arrived}, cohort->count);
    }
    return tally_chance(&tally);
}

typedef struct {
    const chance_t *ever; /* from each state */
    chance_t sum;
} limit_t;

static void add_mass(void *context, double mass, uint32_t state, uint32_t ticks) {
    (void)ticks;
    limit_t *limit = context;
    limit->sum.miss += state == NONE ? 0 : mass * limit->ever[state].miss;
    limit->sum.arrive += state == NONE ? mass : mass * limit->ever[state].arrive;
}

static chance_t limit_of_pass(const forward_t *pass, const chance_t *ever) {
    limit_t limit = {ever, {pass->set_aside, pass->arrived + pass->arriving}};
    forward_visit_mass(pass, add_mass, &limit);
    return limit.sum;
}

/* The chance of ever arriving, once no departures are left. */
static mssp_status find_limit(cohorts_t *cohorts, chance_range_t *out, mssp_error *err) {
    chance_t *ever = NULL;
    tally_t worst, best;
    tally_start(&worst, cohorts->problem->objective.quorum);
    tally_start(&best, cohorts->problem->objective.quorum);
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        const rule_chain_t *rule = cohort->rule;
        if (!ever || rule != cohort[-1].rule) {
            pool_drop(&cohorts->memory, ever);
            ever = POOL_NEW(&cohorts->memory, chance_t, 2 * (size_t)rule->mdp->states);
            TRY(ever ? chances_of_rule(rule->mdp, rule->choice, cohorts->problem->budget, ever,
                                       ever + rule->mdp->states, err)
                     : FAIL_MEMORY(err));
        }
        tally_add_chance(&worst, cohort_team(cohorts, cohort), limit_of_pass(&cohort->pass, ever),
                         cohort->count);
        tally_add_chance(&best, cohort_team(cohorts, cohort),
                         limit_of_pass(&cohort->pass, ever + rule->mdp->states), cohort->count);
    }
    *out = (chance_range_t){tally_chance(&worst), tally_chance(&best)};
    return MSSP_OK;
}

mssp_status profile_chance(problem_t *problem, const mssp_strategy *profile, double ticks,
                           chance_range_t *out, mssp_error *err) {
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    TRY(cohorts_start(&cohorts, problem, profile, err));
    size_t work = 0,
           patience = MAX(WORK_BEFORE_LIMIT, SWEEPS_BEFORE_LIMIT * cohorts.scratch.states);
    bool has_limit = false;
    chance_range_t limit = {{0, 1}, {0, 1}};
    *out = (chance_range_t){NO_CHANCE, {0, 1}};
    for (bool is_stopped = false; !is_stopped && cohorts.time < NONE - 1;) {
        TRY(cohorts_step(&cohorts, err));
        out->worst = chance_so_far(&cohorts);
        if (cohorts.time > ticks || cohorts.scratch.was_cut_short) {
            out->best = cohorts.scratch.was_cut_short ? out->best : out->worst;
            break;
        }
        size_t spent = cohorts_take_work(&cohorts);
        work += spent;
        is_stopped = budget_spend(problem->budget, spent) && work > WORK_DESPITE_STOP;
        bool is_far = ticks > 2.0 * cohorts.time && work > patience;
        if (!has_limit && (isinf(ticks) || is_far) && cohorts_follow_rules(&cohorts)) {
            TRY(find_limit(&cohorts, &limit, err));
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

mssp_status narrow_profile_time(problem_t *problem, const mssp_strategy *profile, chance_t wanted,
                                mssp_interval *ticks, mssp_error *err) {
    CLOSED_BY(cohorts_close) cohorts_t cohorts = {0};
    TRY(cohorts_start(&cohorts, problem, profile, err));
    for (size_t work = 0; work < WORK_DESPITE_STOP && cohorts.time < ticks->upper;
         work += cohorts_take_work(&cohorts)) {
        double time = cohorts.time;
        TRY(cohorts_step(&cohorts, err));
        comparison_t comparison =
            cohorts.scratch.was_cut_short ? TIES : compare_chances(chance_so_far(&cohorts), wanted);
        ticks->lower = comparison == FALLS_SHORT ? MAX(ticks->lower, time + 1) : ticks->lower;
        ticks->upper = comparison == EXCEEDS ? time : ticks->upper;
    }
    return MSSP_OK;
}
