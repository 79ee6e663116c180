#include "multiagent/value/geometric.h"

#include "agent/pass/small_losses.h"
#include "objective/tail.h"

/* The series meet only if the block is a multiple of the chains' periods. The last of these is a
 * multiple of every period up to 16. */
static const uint32_t BLOCKS[] = {120, 840, 2520, 5040, 27720, 110880, 720720};
enum { BLOCK_COUNT = sizeof BLOCKS / sizeof *BLOCKS };

static const double TIGHT_SHARE = 1e-10;

typedef struct {
    bool *is_seen;
    uint32_t *states, count;
} reached_t;

static void reach_state(reached_t *reached, uint32_t state) {
    if (!reached->is_seen[state]) {
        reached->is_seen[state] = true;
        reached->states[reached->count++] = state;
    }
}

static void reach_mass(void *reached, double mass, uint32_t state, uint32_t ticks) {
    (void)mass;
    (void)ticks;
    if (state != NONE) {
        reach_state(reached, state);
    }
}

/* Only the states that the cohort can still reach count, since other parts of a reducible chain may
 * be left at other rates. */
static mssp_interval cohort_loss(pool_t *owner, const cohort_t *cohort,
                                 const mssp_interval *losses) {
    const forward_t *pass = &cohort->pass;
    reached_t reached = {POOL_NEW(owner, bool, pass->mdp->states),
                         POOL_NEW(owner, uint32_t, pass->mdp->states), 0};
    mssp_interval loss = NO_LOSSES;
    if (owner->failed) {
        return loss;
    }
    forward_visit_mass(pass, reach_mass, &reached);
    for (uint32_t i = 0; i < reached.count; i++) {
        uint32_t choice = cohort->rule->choice[reached.states[i]];
        loss = join_losses(loss, losses[reached.states[i]]);
        for (uint32_t e = pass->mdp->first_edge[choice]; e < pass->mdp->first_edge[choice + 1];
             e++) {
            reach_state(&reached, pass->mdp->successor[e]);
        }
    }

    pool_drop(owner, reached.is_seen);
    pool_drop(owner, reached.states);
    return loss.lower <= loss.upper ? loss : UNKNOWN_LOSS;
}

static mssp_interval joint_loss(pool_t *owner, const cohorts_t *cohorts, uint32_t block,
                                budget_t *budget) {
    joint_loss_t joint = {0};
    mssp_interval *losses = NULL;
    for (const cohort_t *cohort = cohorts->at; cohort < cohorts->at + cohorts->count; cohort++) {
        if (cohort == cohorts->at || cohort->rule != cohort[-1].rule) {
            pool_drop(owner, losses);
            losses = state_losses(owner, cohort->rule->mdp, cohort->rule->choice, block, budget);
        }
        if (!losses) {
            return UNKNOWN_LOSS;
        }
        joint_loss_add(&joint, cohort_loss(owner, cohort, losses), cohort->count);
    }
    return joint_loss_of(&joint, &cohorts->problem->objective);
}

static size_t joint_work(const cohorts_t *cohorts, uint32_t block) {
    size_t work = 0;
    for (uint32_t i = 0; i < cohorts->rule_count; i++) {
        work += state_losses_work(cohorts->rules[i].mdp, block);
    }
    return work;
}

bool geometric_is_tight(const geometric_t *series) {
    return geometric_is_under_way(series) &&
           series->loss.upper <= series->loss.lower * (1 + TIGHT_SHARE);
}

mssp_status geometric_begin(geometric_t *series, const cohorts_t *cohorts, size_t work,
                            budget_t *budget, mssp_error *err) {
    while (series->blocks_tried < BLOCK_COUNT && !geometric_is_tight(series) &&
           joint_work(cohorts, BLOCKS[series->blocks_tried]) <= work) {
        uint32_t block = BLOCKS[series->blocks_tried++];
        SCRATCH_POOL(scratch);
        mssp_interval loss = joint_loss(&scratch, cohorts, block, budget);
        TRY(scratch.failed ? FAIL_MEMORY(err) : MSSP_OK);
        if (loss.upper < 1 && loss.upper >= LEAST_LOSS) {
            /* Moves that are under way end within one block, and the losses hold after another. */
            uint32_t begin = cohorts->time + 2 * block;
            *series = (geometric_t){series->blocks_tried, begin, begin + block, .loss = loss};
        }
    }
    return MSSP_OK;
}

bool geometric_add(geometric_t *series, const cohorts_t *cohorts, wide_t sum,
                   mssp_interval *value) {
    if (!geometric_is_under_way(series) || cohorts->time <= series->begin) {
        series->head = sum;
        return false;
    }
    series->block = wide_add_double(
        series->block, objective_term(&cohorts->problem->objective, cohorts->survival));
    if (cohorts->time < series->end) {
        return false;
    }
    mssp_interval rest = geometric_sum(narrow(series->block), series->loss);
    *value = (mssp_interval){narrow(series->head) + rest.lower, narrow(series->head) + rest.upper};

    series->end = 0;
    return true;
}
