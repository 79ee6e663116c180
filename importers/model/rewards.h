/* Reward structures on their way in. A model is of use without them, so one that cannot be read
 * keeps its number and its reason, and fails only when it is chosen. */
#ifndef MSSP_MODEL_REWARDS_H
#define MSSP_MODEL_REWARDS_H

#include "model/import.h"

/* Declares an unnamed structure. Past the limit on their number, *reward is NONE. */
mssp_status import_add_reward(model_import *import, uint32_t *reward, mssp_error *err);

/* Fails if the structure has another name already. An empty name changes nothing. */
mssp_status import_name_reward(model_import *import, uint32_t reward, span name, mssp_error *err);

/* Takes the status of reading a structure, whose message is in `why`. Only a lack of memory is
 * passed on; any other failure becomes the structure's fault. */
mssp_status import_settle_reward(model_import *import, uint32_t reward, mssp_status status,
                                 const mssp_error *why, mssp_error *err);

/* Adds "warning: the reward NAME " and `predicate` to the notes. */
mssp_status import_warn_of_reward(model_import *import, uint32_t reward, const char *predicate,
                                  mssp_error *err);

/* Warns that a transition which is listed several times was given one reward for all. */
mssp_status import_warn_of_averages(model_import *import, uint32_t reward, mssp_error *err);

/* Warns of the structures that have a fault, or are 0 everywhere. */
mssp_status import_note_rewards(model_import *import, mssp_error *err);

#endif
