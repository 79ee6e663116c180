/* All agents as one model, which a model checker can confirm an answer on.
 *
 * Each such model starts in the one state labelled "init". Every step in which an agent arrives
 * leads to the one state labelled "goal", so the value is the expected number of steps to it. Its
 * variables s1, s2, ... are states of the instance's model, and -1 in the goal. Probabilities are
 * exact. A model that would pass the memory limit of `options` (which may be NULL), or that its
 * time limit or monitor stops, is MSSP_ERR_TOO_LARGE.
 *
 * If the instance has a reward, a step goes from one event to the next, and the value is the
 * expected reward until the goal. The model's one reward structure holds the steps' durations in
 * the unit of the instance's, rounded if mssp_instance_is_rounded(). It has that one's name made
 * into an identifier, or "time". Unless every move takes one tick, the variables p1, p2, ... are
 * the agents' progress as in a timed table, and c1, c2, ... the choices of those under way.
 *
 * Under a cap there always is a reward, and one more agent comes last: a timer, which arrives when
 * the cap has passed. The chain of a table that was made without a cap has only the timer and one
 * agent, whose states are those of the symmetric chain without the cap. */
#ifndef MSSP_PRODUCT_H
#define MSSP_PRODUCT_H

#include <mssp/instance.h>
#include <mssp/options.h>
#include <mssp/strategy.h>

MSSP_BEGIN_API

enum {
    /* Merges the states that differ only in the order of interchangeable agents. The value is the
     * same and the model far smaller, but s1, s2, ... no longer belong to particular agents. */
    MSSP_PRODUCT_SYMMETRIC = 1,
    /* Builds the instance's deadline in, if it has a finite one, so that the chance of ever
     * reaching "goal" is that of arriving in time. The variable `elapsed` counts ticks, a step that
     * would end too late leads to the one state labelled "late", and there is no reward. */
    MSSP_PRODUCT_DEADLINE = 2
};

/* The reachable product MDP, whose least value is the coordinated optimum. A joint choice is named
 * after its parts, as in "left_up", with "c0", "c1", ... for choices without a name and "wait" for
 * an agent that makes no move. */
MSSP_API mssp_status mssp_product_model(const mssp_instance *instance, unsigned flags,
                                        const mssp_options *options, mssp_model **out,
                                        mssp_error *err);

/* The Markov chain that a strategy induces. Agents with memory add the variables m1, m2, ... The
 * variable `clock` counts the steps for as long as a plan depends on them; under a table it is 1
 * once the table has been left.
 *
 * With durations, an agent with a randomised rule draws each move in an instant step, after which
 * its variable d1, d2, ... is 1. One that circles in instant moves for ever has the state -2. */
MSSP_API mssp_status mssp_induced_model(const mssp_instance *instance,
                                        const mssp_strategy *strategy, unsigned flags,
                                        const mssp_options *options, mssp_model **out,
                                        mssp_error *err);

/* The chain of one agent of an autonomous profile, as if it were alone. The agents are independent,
 * so the chance that none has arrived is the product of what a checker finds on these chains.
 * Avoided states count, but a deadline or a cap does not.
 *
 * A checker need not be able to bound a reward. So if the instance has one, the variable `elapsed`
 * counts ticks up to horizon + 1, and "goal" labels a state for each time of arrival. Those up to
 * `horizon` are also labelled "timely", and each by its tick, as in "t17". An agent that starts on
 * a target has none of this. */
MSSP_API mssp_status mssp_plan_model(const mssp_instance *instance, const mssp_strategy *profile,
                                     uint32_t agent, uint32_t horizon, const mssp_options *options,
                                     mssp_model **out, mssp_error *err);

MSSP_END_API
#endif
