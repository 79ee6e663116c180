/* What a JANI property accumulates, and which reward structure of the built model holds that. */
#ifndef MSSP_PROPERTIES_JANI_REWARD_H
#define MSSP_PROPERTIES_JANI_REWARD_H

#include "properties/jani_expression.h"

typedef struct {
    enum {
        JANI_STEPS,           /* 1 for each step, which needs no structure */
        JANI_EXPORTED_REWARD, /* all that a variable is set to, as Storm exports it */
        JANI_DERIVED_REWARD   /* anything else; see checker/jani_rewards.h */
    } kind;
    const json_t *expression;
    bool on_steps, on_exit;
} jani_reward;

/* `holder` has the members "exp" and "accumulate". In discrete time, "time" accumulates nothing. */
jani_reward jani_reward_of(json_t *model, const json_t *holder);

/* Appends the name of the structure, such as hours, 60*hours or hours (exit). It has no quotes. */
mssp_status jani_name_reward(translation *out, jani_reward reward);

#endif
