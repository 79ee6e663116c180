#include "multiagent/rows.h"

#include "multiagent/baseline.h"
#include "multiagent/value/table.h"

void rows_add(row_list_t *rows, const slots_t *slots, const uint32_t *states,
              const uint32_t *choices) {
    if (!VECTOR_RESERVE(&rows->memory, rows->states, slots->count) ||
        !VECTOR_RESERVE(&rows->memory, rows->choices, slots->count)) {
        return;
    }
    for (uint32_t slot = 0; slot < slots->count; slot++) {
        const mdp_t *mdp = slots->mdp[slot];
        size_t at = rows->states.count + slots->agent[slot];
        rows->states.at[at] = mdp->model_state[states[slot]];
        rows->choices.at[at] = choices[slot] - mdp->first_choice[states[slot]];
    }
    rows->count++;
    rows->states.count += slots->count;
    rows->choices.count += slots->count;
}

static mssp_status attach_table(row_list_t *rows, const problem_t *problem, mssp_strategy *strategy,
                                mssp_error *err) {
    uint32_t *teams = POOL_NEW(&rows->memory, uint32_t, problem->agents);
    if (rows->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; agent < problem->agents; agent++) {
        teams[agent] = mssp_instance_team(problem->instance, agent);
    }
    mssp_table table = {rows->count, teams, rows->states.at, rows->choices.at};
    return mssp_strategy_set_table(strategy, &table, err);
}

mssp_status rows_strategy(row_list_t *rows, const problem_t *problem, mssp_strategy **out,
                          mssp_error *err) {
    mssp_status status = baseline_profile(problem, OWN_OPTIMUM, out, err);
    if (status == MSSP_OK) {
        status = attach_table(rows, problem, *out, err);
    }
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    pool_release(&rows->memory);
    return status;
}

mssp_status rows_offer(row_list_t *rows, problem_t *problem, answer_t *answer, mssp_error *err) {
    bool is_empty = rows->count == 0;
    mssp_strategy *strategy = NULL;
    mssp_interval value = answer->baseline.value;
    TRY(rows_strategy(rows, problem, &strategy, err));
    mssp_status status = is_empty ? MSSP_OK : evaluate_table(problem, strategy, &value, err);
    if (status == MSSP_OK && value.upper <= answer->value.upper) {
        answer_replace(problem, answer, strategy, value);
    } else {
        mssp_strategy_free(strategy);
    }
    return status;
}
