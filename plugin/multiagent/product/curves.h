/* Survival curves of every state at once, from which the value of any configuration is a sum of
 * products. */
#ifndef MSSP_MULTIAGENT_PRODUCT_CURVES_H
#define MSSP_MULTIAGENT_PRODUCT_CURVES_H

#include <mssp/evaluate.h>

#include "multiagent/problem.h"
#include "multiagent/product/positions.h"
#include "multiagent/product/slots.h"
#include "objective/tally.h"

/* The longest length up to `wanted` at which `rows` curves stay cheap to build and to hold. It is a
 * multiple of CURVE_CHUNK. */
uint32_t affordable_length(const problem_t *problem, size_t wanted, size_t rows);

/* Sums the joint curve of `rows` until a term is at most `negligible`, and sets *last to the
 * last term. All terms before `first` must be 1. */
double sum_joint_curve(quorum_t quorum, const double *const *rows, uint32_t count, uint32_t first,
                       uint32_t length, double negligible, double *last);

/* The curve from the moment at which a choice ends. A 1 for each of its ticks comes before that, so
 * the curve with any ticks left is the same row, begun earlier. */
typedef struct {
    double *from_end;
    uint32_t distance; /* the least time from its end to a target */
    uint32_t ones;     /* the terms from its end that its state's distance shows to be 1 */
    bool is_filled;    /* a search meets few of the choices, so each is filled on first use */
} choice_curve_t;

/* The chances of not arriving within t ticks, from every position of one MDP. */
typedef struct {
    const mdp_t *mdp;
    uint32_t length;
    double *of_state; /* states x length */
    choice_curve_t *of_choice;
} curves_t;

/* The curves under `rule`, which has a choice for each state, or the floor if that is NULL. A rule
 * without durations gets no curves of choices. `of_state` is NULL if memory ran out or the
 * budget is overdue. */
curves_t curves_build(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t length,
                      budget_t *budget);

/* Part of curve_of_choice(). */
void fill_choice_curve(const curves_t *curves, uint32_t choice);

/* The curve of an agent that begins `choice` in its position, or goes on with it. */
static inline const double *curve_of_choice(const curves_t *curves, uint32_t position,
                                            uint32_t choice) {
    if (!curves->of_choice[choice].is_filled) {
        fill_choice_curve(curves, choice);
    }
    return curves->of_choice[choice].from_end -
           MIN(ticks_until_end(curves->mdp, position, choice), curves->length);
}

static inline const double *curve_of_position(const curves_t *curves, uint32_t position) {
    return position_is_state(curves->mdp, position)
               ? curves->of_state + (size_t)position * curves->length
               : curve_of_choice(curves, position, position_choice(curves->mdp, position));
}

/* The least time to a target, or about NONE. Until then the position's curve is 1. */
static inline uint32_t distance_of_position(const curves_t *curves, uint32_t position) {
    const mdp_t *mdp = curves->mdp;
    return position_is_state(mdp, position)
               ? mdp->distance[position]
               : add_ticks(curves->of_choice[position_choice(mdp, position)].distance,
                           position_ticks_left(mdp, position));
}

/* A deterministic rule's curves and expected times. */
typedef struct {
    curves_t survival;
    const double *steps; /* at least the expected steps from each state */
    double longest;      /* the largest finite one of those */
} rule_curves_t;

static inline double steps_from_position(const rule_curves_t *rule, uint32_t position) {
    const mdp_t *mdp = rule->survival.mdp;
    return position_is_state(mdp, position)
               ? rule->steps[position]
               : position_ticks_left(mdp, position) +
                     mdp_expect(mdp, position_choice(mdp, position), rule->steps);
}

/* `steps` is borrowed. It fails as curves_build() does. */
rule_curves_t rule_curves_build(pool_t *owner, const mdp_t *mdp, const uint32_t *choice,
                                const double *steps, uint32_t length, budget_t *budget);

/* The value if the agent in each slot follows its rule from its position. `rows` is scratch. */
mssp_interval value_under_rules(const slots_t *slots, const rule_curves_t *const *rules,
                                const uint32_t *states, const double **rows);

#endif
