#include "multiagent/search/relaxation.h"

#include "agent/pass/exits.h"
#include "multiagent/search/replies.h"
#include "support/tolerances.h"

/* Fresh memory for a large table costs more than the pass does, so the corridors lend theirs. */
static floor_table_t floor_table_of(relaxation_t *relaxation, uint32_t team, uint32_t horizon) {
    const corridors_t *corridors = relaxation->corridors;
    const problem_t *problem = relaxation->whole;
    if (horizon <= corridors->window.horizon) {
        return (floor_table_t){corridors->whole[team].backward, corridors->window.horizon};
    }
    return (floor_table_t){backward_new(&relaxation->memory, &problem->teams[team].quotient.mdp,
                                        horizon, FROM_STARTS, problem->budget),
                           horizon};
}

mssp_status relaxation_open(relaxation_t *relaxation, problem_t *problem, corridors_t *corridors,
                            uint32_t horizon, mssp_error *err) {
    *relaxation = (relaxation_t){.whole = problem, .problem = problem};
    if (!corridors || !window_fits(problem, (window_t){0, horizon})) {
        return MSSP_OK;
    }
    pool_t *owner = &relaxation->memory;
    costs_t costs = chance_of_missing(NULL);
    relaxation->corridors = corridors;
    relaxation->floors = POOL_NEW(owner, floor_table_t, problem->team_count);
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        relaxation->floors[t] = floor_table_of(relaxation, t, horizon);
        if (relaxation->floors[t].pass) {
            backward_run(relaxation->floors[t].pass, &costs);
        }
    }
    return owner->failed || corridors->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

void relaxation_close(relaxation_t *relaxation) {
    pool_release(&relaxation->cut_memory);
    pool_release(&relaxation->memory);
}

static mssp_status cut(relaxation_t *relaxation, mssp_error *err) {
    pool_t *owner = &relaxation->cut_memory;
    const problem_t *whole = relaxation->whole;
    pool_release(owner);
    team_t *teams = pool_copy(owner, whole->teams, whole->team_count, sizeof *teams);
    for (uint32_t t = 0; t < whole->team_count && !owner->failed; t++) {
        const passage_t *inner =
            corridor_cut_with_exits(owner, &relaxation->corridors->teams[t], relaxation->floors[t]);
        if (inner) {
            teams[t].quotient = inner->quotient;
            teams[t].optimum = inner->optimum;
        }
    }
    relaxation->problem = pool_copy(owner, whole, 1, sizeof *whole);
    TRY(owner->failed || relaxation->corridors->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    relaxation->problem->teams = teams;
    return MSSP_OK;
}

bool relaxation_widen(relaxation_t *relaxation, const reply_t *replies, double least_gain) {
    bool has_widened = false;
    for (uint32_t t = 0; relaxation->corridors && t < relaxation->whole->team_count; t++) {
        const quotient_t *inner = replies[t].quotient;
        for (uint32_t s = 0; s < inner->mdp.states; s++) {
            if (reply_exit_gain(&replies[t], s) > least_gain) {
                corridor_add_all(&relaxation->corridors->teams[t], inner->part.state[s]);
                has_widened = true;
            }
        }
    }
    return has_widened;
}

/* A plan ends at the first exit that it takes, which would hide all later ones. */
static void survey_exits(replies_t *replies, const floors_t *floors, uint32_t group) {
    const group_t *agents = &replies->problem->groups[group];
    for (uint32_t time = replies->window.first; time < replies->window.horizon; time++) {
        replies->others.weights.at[time - replies->window.first] =
            weight_at_floors(replies->problem, floors, group, time);
    }
    double cost = best_reply_cost(replies, group);
    if (!replies->memory.failed) {
        reply_read_plan(&replies->teams[agents->team], agents->start,
                        (reading_t){NEGLIGIBLE_SHARE * cost, .passes_exits = true},
                        &replies->found);
    }
}

mssp_status relaxation_cut(relaxation_t *relaxation, const floors_t *floors, window_t window,
                           double least_gain, mssp_error *err) {
    for (bool has_widened = relaxation->corridors; has_widened;) {
        CLOSED_BY(replies_close) replies_t replies = {0};
        TRY(cut(relaxation, err));
        TRY(replies_open(&replies, relaxation->problem, window, NULL, err));
        for (uint32_t g = 0;
             g < relaxation->whole->group_count && !problem_is_stopped(relaxation->whole); g++) {
            survey_exits(&replies, floors, g);
        }
        TRY(replies.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
        has_widened = !problem_is_stopped(relaxation->whole) &&
                      relaxation_widen(relaxation, replies.teams, least_gain);
    }
    return MSSP_OK;
}

void relaxation_add_to_witness(const relaxation_t *relaxation, bound_t *bound) {
    for (uint32_t t = 0; relaxation->corridors && t < relaxation->problem->team_count; t++) {
        const quotient_t *inner = &relaxation->problem->teams[t].quotient;
        for (uint32_t c = 0; c < inner->mdp.choices; c++) {
            (void)VECTOR_PUSH(&bound->memory, bound->corridors, inner->part.choice[c]);
        }
        bound->exit_horizon = relaxation->floors[t].horizon;
    }
}
