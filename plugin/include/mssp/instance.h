/* A model with a start state and a set of targets for each agent. Immutable once built. */
#ifndef MSSP_INSTANCE_H
#define MSSP_INSTANCE_H

#include <mssp/model.h>

MSSP_BEGIN_API

enum { MSSP_MAX_AGENTS = 1000000 };

typedef struct mssp_instance mssp_instance;

/* `count` agents that share a start and targets. */
typedef struct {
    uint32_t count;
    uint32_t start;
    const uint32_t *targets; /* in any order; none at all is allowed */
    uint32_t target_count;
} mssp_agents;

/* Agents are numbered from 0 in the order of `groups`. The instance retains `model`. */
MSSP_API mssp_status mssp_instance_new(const mssp_model *model, const mssp_agents *groups,
                                       size_t group_count, mssp_instance **out, mssp_error *err);
MSSP_API void mssp_instance_free(mssp_instance *instance);

/* The same agents, with a reward structure of the model as the clock. A branch then lasts its
 * source's state reward plus its own, and values are in the reward's unit. A negative duration is
 * MSSP_ERR_INPUT.
 *
 * Time is counted in ticks: of `resolution`, a decimal or a fraction, or if that is NULL of the
 * greatest common divisor of the durations, unless that is too fine to afford and a coarser one is
 * chosen. Wherever the API speaks of a step, it then means a tick.
 */
MSSP_API mssp_status mssp_instance_with_reward(const mssp_instance *instance, uint32_t reward,
                                               const char *resolution, mssp_instance **out,
                                               mssp_error *err);

/* What the ticks of an instance or of a strategy stand for. */
typedef struct {
    const char *reward;    /* its name, or its number from 1 if the name does not single it out */
    const char *tick;      /* in the reward's unit, as "n/d" or "n" */
    const char *durations; /* SHA-256 of the true durations */
} mssp_clock;

/* NULL if the instance counts steps. */
MSSP_API const mssp_clock *mssp_instance_clock(const mssp_instance *instance);
/* False if the instance counts steps. */
MSSP_API bool mssp_instance_reward(const mssp_instance *instance, uint32_t *reward);
/* The tick as a double; 1 if the instance counts steps. */
MSSP_API double mssp_instance_tick(const mssp_instance *instance);
/* The tick if it was given as a resolution, otherwise NULL. */
MSSP_API const char *mssp_instance_resolution(const mssp_instance *instance);
/* Whether some duration is no multiple of the tick. */
MSSP_API bool mssp_instance_is_rounded(const mssp_instance *instance);

MSSP_API const mssp_model *mssp_instance_model(const mssp_instance *instance);
MSSP_API uint32_t mssp_instance_agents(const mssp_instance *instance);
MSSP_API uint32_t mssp_instance_start(const mssp_instance *instance, uint32_t agent);

/* Agents with equal targets form a team. Teams are numbered in order of their first agents. */
MSSP_API uint32_t mssp_instance_teams(const mssp_instance *instance);
MSSP_API uint32_t mssp_instance_team(const mssp_instance *instance, uint32_t agent);
/* Owned by the instance. */
MSSP_API const mssp_state_set *mssp_instance_targets(const mssp_instance *instance, uint32_t team);
MSSP_API bool mssp_instance_is_target(const mssp_instance *instance, uint32_t agent,
                                      uint32_t state);

/* SHA-256 of the model's hash and of each agent's start and targets, in order. With a reward, the
 * durations and a given resolution enter it too, but not the reward's name. */
MSSP_API const char *mssp_instance_hash(const mssp_instance *instance);

MSSP_END_API
#endif
