#include "multiagent/export/positions.h"

#include <stdio.h>

/* The value of s1, s2, ... for an agent that has arrived while the run goes on. */
enum { ARRIVED = -3 };

whereabouts_t whereabouts_within(const mdp_t *mdp, uint32_t choice, uint32_t ticks) {
    model_move_t move = slot_model_move(&(slots_t){.count = 1, .mdp = &mdp}, 0, choice);
    return (whereabouts_t){move.state, move.choice, move.elapsed + ticks + 1};
}

whereabouts_t whereabouts_at(const mdp_t *mdp, uint32_t position) {
    if (position + 1 == mdp->arrived) {
        return (whereabouts_t){.state = ARRIVED};
    }
    if (!position_is_under_way(mdp, position)) {
        return (whereabouts_t){.state = mdp->model_state[position]};
    }
    uint32_t choice = position_given_choice(mdp, position);
    return whereabouts_within(mdp, choice,
                              mdp->duration[choice] - ticks_until_end(mdp, position, choice));
}

mssp_status writer_declare(writer_t *writer, char letter, uint32_t agent, uint32_t *variable,
                           mssp_error *err) {
    char name[16];
    snprintf(name, sizeof name, "%c%u", letter, agent + 1);
    return mssp_builder_add_variable(writer->builder, name, false, variable, err);
}

mssp_status writer_declare_moves(writer_t *writer, mssp_error *err) {
    const problem_t *problem = writer->problem;
    for (uint32_t agent = 0, variable = 0; problem_is_timed(problem) && agent < problem->agents;
         agent++) {
        TRY(writer_declare(writer, 'c', agent, &variable, err));
        TRY(writer_declare(writer, 'p', agent, &variable, err));
    }
    return MSSP_OK;
}

mssp_status writer_set_whereabouts(writer_t *writer, uint32_t number, uint32_t agent,
                                   whereabouts_t whereabouts, mssp_error *err) {
    mssp_builder *builder = writer->builder;
    uint32_t choice_variable = writer->problem->agents + 2 * agent;
    if (problem_is_timed(writer->problem)) {
        TRY(mssp_builder_set_value(builder, choice_variable, number + 1, whereabouts.choice, err));
        TRY(mssp_builder_set_value(builder, choice_variable + 1, number + 1, whereabouts.progress,
                                   err));
    }
    return mssp_builder_set_value(builder, agent, number + 1, whereabouts.state, err);
}
