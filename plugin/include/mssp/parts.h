/* Parts for studying a strategy, or for writing another solver. `options` may be NULL. If its
 * limits or its monitor stop the work, that is MSSP_ERR_TOO_LARGE. */
#ifndef MSSP_PARTS_H
#define MSSP_PARTS_H

#include <mssp/instance.h>
#include <mssp/options.h>
#include <mssp/strategy.h>

MSSP_BEGIN_API

/* Sets joint[t], for t below `steps`, to the chance that nobody has arrived after t steps; the
 * value is the sum over all t. Unless `each` is NULL, each[agent * steps + t] is that chance for
 * one agent, which only an autonomous profile has. If an agent starts on a target, all are 0.
 * Under a cap, joint[t] is 0 from the cap on, and counts in part if the cap falls within step t. A
 * cap below one step is the length of the only step. */
MSSP_API mssp_status mssp_survival(const mssp_instance *instance, const mssp_strategy *strategy,
                                   uint32_t steps, const mssp_options *options, double *joint,
                                   double *each, mssp_error *err);

/* The least that any strategy can make joint[t], for each t on its own. */
MSSP_API mssp_status mssp_survival_bound(const mssp_instance *instance, uint32_t steps,
                                         const mssp_options *options, double *joint,
                                         mssp_error *err);

/* An autonomous profile in which `agent` takes its best reply to the others, who keep their plans.
 * It is never worse than `profile`, and is `profile` itself, retained, if the agent cannot gain. */
MSSP_API mssp_status mssp_best_reply(const mssp_instance *instance, const mssp_strategy *profile,
                                     uint32_t agent, const mssp_options *options,
                                     mssp_strategy **out, mssp_error *err);

/* AutoHit's objective, the sum of joint[t] for t below `horizon`, and its gradient. In each state
 * an agent chooses by the softmax of its logits. Both arrays hold one number for each agent and
 * each choice of the model, at agent * choices + mssp_model_first_choice(state) + choice.
 *
 * With a reward, the horizon counts ticks and the sum is multiplied by the tick. Logits that keep
 * an agent in a cycle of instant moves for thousands of rounds may be MSSP_ERR_TOO_LARGE. */
MSSP_API mssp_status mssp_gradient(const mssp_instance *instance, const double *logits,
                                   uint32_t horizon, const mssp_options *options, double *objective,
                                   double *gradient, mssp_error *err);

MSSP_END_API
#endif
