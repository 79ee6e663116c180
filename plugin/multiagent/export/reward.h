/* The durations of an exported model, as its one reward structure. */
#ifndef MSSP_MULTIAGENT_EXPORT_REWARD_H
#define MSSP_MULTIAGENT_EXPORT_REWARD_H

#include "multiagent/export/writer.h"

/* Like writer_spell(), for ticks in the reward's unit. */
const char *writer_spell_time(writer_t *writer, uint32_t ticks);

/* Turns writer->durations into rewards in the instance's unit: on the states of a chain, and on the
 * choices of the product. The builder's states must have ended. */
mssp_status writer_add_reward(writer_t *writer, mssp_error *err);

#endif
