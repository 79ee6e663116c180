/* The durations of an exported model, as its one reward structure. */
#ifndef MSSP_SOLVE_EXPORT_REWARD_H
#define MSSP_SOLVE_EXPORT_REWARD_H

#include "solve/export/writer.h"

/* Turns writer->durations into rewards in the instance's unit: on the states of a chain, and on the
 * choices of the product. The builder's states must have ended. */
mssp_status writer_add_reward(writer_t *writer, mssp_error *err);

#endif
