/* Writes configurations into a model's builder. State 0 is the goal, and node n is state n + 1. */
#ifndef MSSP_SOLVE_EXPORT_WRITER_H
#define MSSP_SOLVE_EXPORT_WRITER_H

#include <mssp/builder.h>

#include "agent/exact_mdp.h"

typedef struct {
    number_pool_t owner;
    problem_t problem;
    mssp_builder *builder;
    exact_mdp_t *teams;
    mpq_ptr probability, arrival;
    VECTOR(char) text;
    size_t edges;
} draft_t;

/* Adds the nodes, then calls draft_end_states() and sets the variables. */
typedef mssp_status (*draft_writer_t)(draft_t *paper, const void *context, mssp_error *err);

/* Runs `write`, unless an agent starts on a target and the goal is all there is. */
mssp_status draft_model(const mssp_instance *instance, const mssp_options *options,
                        draft_writer_t write, const void *context, mssp_model **out,
                        mssp_error *err);

mssp_status draft_begin_choice(draft_t *paper, uint32_t node, const char *action, size_t length,
                               mssp_error *err);
/* Adds the walk's current outcome. A `node` of NONE means that memory ran out. */
mssp_status draft_outcome(draft_t *paper, const outcomes_t *outcomes,
                          const exact_mdp_t *const *by_slot, uint32_t node, mssp_error *err);
/* Sends the rest of the probability to the goal. */
mssp_status draft_end_choice(draft_t *paper, mssp_error *err);

/* Adds the labels, and the variables s1, s2, ... as the numbers 0, 1, ... */
mssp_status draft_end_states(draft_t *paper, uint32_t nodes, mssp_error *err);

/* A class of its own for each agent, so that none are interchangeable; NULL if memory ran out. */
const uint32_t *separate_agents(draft_t *paper);

#endif
