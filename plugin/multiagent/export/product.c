/* The product as a model. */
#include <mssp/product.h>
#include <stdio.h>
#include <string.h>

#include "multiagent/export/positions.h"

typedef VECTOR(char) action_t;

/* Joins the agents' actions with underscores. An agent's choice n without a name is called cn,
 * and one that makes no move is said to wait. */
static void name_joint_choice(explorer_t *explorer, const mssp_model *model, action_t *action) {
    const slots_t *slots = &explorer->slots;
    states_to_row(slots, explorer->states, explorer->row_states);
    choices_to_row(slots, explorer->states, explorer->choices, explorer->row_choices);
    action->count = 0;
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        uint32_t agent = slots->agent[slot], choice = explorer->row_choices[agent];
        const char *name = choice == MSSP_WAIT
                               ? "wait"
                               : mssp_model_action(model, explorer->row_states[agent], choice);
        size_t room = strlen(name) + sizeof "_c4294967295";
        if (VECTOR_RESERVE(&explorer->memory, *action, room)) {
            char *end = action->at + action->count;
            const char *separator = slot > 0 ? "_" : "";
            action->count += (size_t)(*name ? snprintf(end, room, "%s%s", separator, name)
                                            : snprintf(end, room, "%sc%u", separator, choice));
        }
    }
}

static mssp_status add_choices(writer_t *writer, explorer_t *explorer, mssp_error *err) {
    const exact_mdp_t **exact =
        exact_mdps_of_slots(&explorer->memory, writer->problem, &explorer->slots, writer->teams);
    action_t action = {0};
    for (uint32_t number = 0; number < explorer_count(explorer); number++) {
        explorer_visit(explorer, number);
        explorer_first_choice(explorer);
        do {
            if (writer->builder) {
                name_joint_choice(explorer, mssp_instance_model(writer->instance), &action);
            }
            if (explorer_failed(explorer)) {
                return FAIL_MEMORY(err);
            }
            size_t length = action.count <= MSSP_MAX_NAME_LENGTH ? action.count : 0;
            TRY(writer_add_choice(writer, explorer, exact, number, action.at, length, err));
        } while (explorer_next_choice(explorer));
    }
    return writer->builder ? writer_end_states(writer, explorer_count(explorer), err) : MSSP_OK;
}

static mssp_status set_variables(writer_t *writer, explorer_t *explorer, mssp_error *err) {
    const slots_t *slots = &explorer->slots;
    TRY(writer_declare_moves(writer, err));
    for (uint32_t number = 0; number < explorer_count(explorer); number++) {
        explorer_visit(explorer, number);
        for (uint32_t slot = 0; slot < slots->count; slot++) {
            TRY(writer_set_whereabouts(writer, number, slots->agent[slot],
                                       whereabouts_at(slots->mdp[slot], explorer->states[slot]),
                                       err));
        }
    }
    return MSSP_OK;
}

mssp_status write_product(writer_t *writer, mssp_error *err) {
    CLOSED_BY(explorer_free) explorer_t explorer = {0};
    slots_t slots = slots_new(&explorer.memory, writer->problem, writer->classes);
    TRY(explorer_open(&explorer, slots, 0, 0, err));
    TRY(explorer_add_start(&explorer) == NONE ? FAIL_MEMORY(err)
                                              : add_choices(writer, &explorer, err));
    return writer->builder ? set_variables(writer, &explorer, err) : MSSP_OK;
}
