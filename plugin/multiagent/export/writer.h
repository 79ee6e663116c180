/* Writes an explored part of the product as a model, with exact probabilities. State 0 is the goal,
 * where someone has arrived, and configuration n is state n + 1. */
#ifndef MSSP_MULTIAGENT_EXPORT_WRITER_H
#define MSSP_MULTIAGENT_EXPORT_WRITER_H

#include <mssp/builder.h>

#include "multiagent/export/export.h"
#include "multiagent/product/rationals.h"

typedef struct writer writer_t;

/* These two add the choices of all configurations, call writer_end_states(), and set the variables.
 * They are first called without a builder, to count the transitions, and then only add choices. */
mssp_status write_chain(writer_t *writer, mssp_error *err);
mssp_status write_product(writer_t *writer, mssp_error *err);

typedef struct {
    uint32_t state, ticks;
} choice_duration_t;

struct writer {
    const mssp_instance *instance;
    export_t wanted;

    number_pool_t numbers;
    problem_t *problem;
    mssp_builder *builder;
    exact_mdp_t *teams;
    uint32_t *classes; /* a number of its own for each agent, or NULL to merge like agents */
    mpq_ptr probability, arrival, time;
    VECTOR(choice_duration_t)
    durations; /* of every choice in order, if the instance has a reward */
    VECTOR(char) text;
    size_t edges;
};

/* A number as text, until the next call; NULL if memory ran out. */
const char *writer_spell(writer_t *writer, const mpq_t number);

/* Adds the explorer's current joint choice to configuration `number`, and numbers its outcomes.
 * `exact` has the MDP of each slot, and `action` is the choice's name of `length` bytes. */
mssp_status writer_add_choice(writer_t *writer, explorer_t *explorer,
                              const exact_mdp_t *const *exact, uint32_t number, const char *action,
                              size_t length, mssp_error *err);

/* Adds the labels and the reward, and declares the variables s1, s2, ... under the numbers 0, 1,
 * ... */
mssp_status writer_end_states(writer_t *writer, uint32_t configurations, mssp_error *err);

#endif
