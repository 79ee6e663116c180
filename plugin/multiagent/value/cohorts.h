/* The agents of an autonomous strategy, stepped through time together. Agents that share a start,
 * targets and a plan form a cohort, and one forward pass serves them all. */
#ifndef MSSP_MULTIAGENT_VALUE_COHORTS_H
#define MSSP_MULTIAGENT_VALUE_COHORTS_H

#include <mssp/evaluate.h>

#include "agent/pass/forward.h"
#include "agent/rule.h"
#include "multiagent/problem.h"

typedef struct {
    uint32_t plan, group, count;
    rule_chain_t *rule; /* one of the cohorts' `rules` */
    const mssp_departure *next_departure, *departures_end;
    forward_t pass;
    double survival; /* by the time before the last step */
} cohort_t;

/* Is told of each choice that a deterministic plan makes in a state of the model, and of its chance
 * for one agent. `departure` is NULL where the rule decides. */
typedef void visit_watcher_t(void *context, const cohort_t *cohort, uint32_t state,
                             const mssp_departure *departure, double mass);

typedef struct {
    pool_t memory;
    problem_t *problem;
    const mssp_strategy *strategy;
    rule_chain_t *rules; /* one for each pair of a team and a rule in use */
    cohort_t *at;        /* those with one rule chain are adjacent */
    uint32_t rule_count, count;
    uint32_t time;
    double survival; /* the joint curve at the time before the last step */
    /* Where durations were to be rounded up but some were cut short, the time that is left may
     * truly be longer by this factor. Otherwise 1. */
    double stretch;
    double trimmed; /* see cohorts_trim() */
    forward_scratch_t scratch;
    visit_watcher_t *watch; /* may be set after the start; it hears only of plans with departures */
    void *watch_context;
} cohorts_t;

/* Places the agents on their starts. `cohorts` must not move, and needs closing even after a
 * failure. */
mssp_status cohorts_start(cohorts_t *cohorts, problem_t *problem, const mssp_strategy *strategy,
                          mssp_error *err);

static inline void cohorts_close(cohorts_t *cohorts) {
    pool_release(&cohorts->memory);
}

/* Makes the moves of the present time, and goes on to the next. */
mssp_status cohorts_step(cohorts_t *cohorts, mssp_error *err);

const cohort_t *cohort_of(const cohorts_t *cohorts, uint32_t agent);

/* The first agent of a cohort. */
uint32_t cohort_agent(const cohorts_t *cohorts, const cohort_t *cohort);

/* The edges of the choices that the cohort is about to make. */
size_t cohort_outcomes(const cohorts_t *cohorts, const cohort_t *cohort);

/* The joint curve at the present time, before the instant moves of that. */
double cohorts_unarrived(const cohorts_t *cohorts);

/* Returns the work since the last call, in edges. */
size_t cohorts_take_work(cohorts_t *cohorts);

static inline uint32_t cohort_team(const cohorts_t *cohorts, const cohort_t *cohort) {
    return cohorts->problem->groups[cohort->group].team;
}

/* Bounds on the expected further steps of one agent of the cohort, counting 0 if it has arrived.
 * They are 0 and infinity while its plan has departures left. */
mssp_status cohort_remaining(cohorts_t *cohorts, const cohort_t *cohort, mssp_interval *out,
                             mssp_error *err);

/* Takes out of the cohorts without departures the states whose mass, times its expected further
 * steps, is below `negligible`. The value falls by at most what this adds to cohorts->trimmed. */
mssp_status cohorts_trim(cohorts_t *cohorts, double negligible, mssp_error *err);

static inline bool has_departures_left(const cohort_t *cohort) {
    return cohort->next_departure != cohort->departures_end;
}

/* Whether no plan has departures left. */
bool cohorts_follow_rules(const cohorts_t *cohorts);

#endif
