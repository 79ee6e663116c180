/* Which reward structures a writer writes: the model's own, in their order, or under
 * MSSP_WRITE_REWARDS only one that counts steps. */
#ifndef MSSP_MODEL_WRITTEN_REWARDS_H
#define MSSP_MODEL_WRITTEN_REWARDS_H

#include "model/model.h"

/* How many of the model's own are written: all or none. */
uint32_t own_written_rewards(const mssp_model *model, unsigned flags);

uint32_t written_reward_count(const mssp_model *model, unsigned flags);

/* Whether the branches of some choice differ in this reward, which may be MSSP_STEPS. */
bool reward_depends_on_outcome(const mssp_model *model, uint32_t reward);

bool reward_has_transitions(const mssp_model *model, uint32_t reward);

/* Whether a double stands for the value, which is numbered as in model_reward_t. */
bool reward_is_decimal(const mssp_model *model, uint32_t value);

#endif
