/* The variables of an exported model that say where each agent is. */
#ifndef MSSP_MULTIAGENT_EXPORT_POSITIONS_H
#define MSSP_MULTIAGENT_EXPORT_POSITIONS_H

#include "multiagent/export/writer.h"

/* As in a row of a timed table, except that `choice` is 0 until one is made. */
typedef struct {
    int64_t state;
    uint32_t choice, progress;
} whereabouts_t;

/* Of an agent that has a position in `mdp`, a team's. */
whereabouts_t whereabouts_at(const mdp_t *mdp, uint32_t position);

/* Of one that has run `ticks` of a choice. */
whereabouts_t whereabouts_within(const mdp_t *mdp, uint32_t choice, uint32_t ticks);

/* With durations, declares c1, p1, c2, p2, ... Call it right after writer_end_states(). */
mssp_status writer_declare_moves(writer_t *writer, mssp_error *err);

mssp_status writer_set_whereabouts(writer_t *writer, uint32_t number, uint32_t agent,
                                   whereabouts_t whereabouts, mssp_error *err);

/* Declares a variable that is named by a letter and the agent's number from 1. */
mssp_status writer_declare(writer_t *writer, char letter, uint32_t agent, uint32_t *variable,
                           mssp_error *err);

#endif
