/* Rewards that are only the mean of values that depend on the outcome of a choice.
 *
 * As durations, such means give the right expected time for one agent, and the right chance of ever
 * arriving. Every other answer needs the spread that was lost. The states with such a choice carry
 * the label "__averaged_" followed by the reward's name. Being a label, it is kept by the store and
 * by every format that a model is written in. */
#ifndef MSSP_MODEL_AVERAGES_H
#define MSSP_MODEL_AVERAGES_H

#include <mssp/instance.h>

#include "model/model.h"

/* For a model that has not been handed out yet. Memory that runs out is left in its pool. */
void mark_averaged(mssp_model *model, uint32_t reward, uint32_t state);

/* The *count states, ascending. */
const uint32_t *averaged_states(const mssp_model *model, uint32_t reward, uint32_t *count);

/* For work that needs the spread. Fails if an agent can meet such a duration before it arrives,
 * from its own start or `from_everywhere`. */
mssp_status check_averages(const mssp_instance *instance, bool from_everywhere, mssp_error *err);

#endif
