#include "coorhit/rows.h"

#include "evaluate/table.h"
#include "single/baseline.h"

void rows_add(row_list *rows, const seating *seats, const uint32_t *states,
              const uint32_t *choices) {
    if (!VECTOR_RESERVE(&rows->memory, rows->states, seats->slots) ||
        !VECTOR_RESERVE(&rows->memory, rows->choices, seats->slots)) {
        return;
    }
    for (uint32_t slot = 0; slot < seats->slots; slot++) {
        const arena *field = seats->field[slot];
        size_t at = rows->states.count + seats->agent[slot];
        rows->states.at[at] = field->original[states[slot]];
        rows->choices.at[at] = choices[slot] - field->first_choice[states[slot]];
    }
    rows->count++;
    rows->states.count += seats->slots;
    rows->choices.count += seats->slots;
}

static mssp_status attach_table(row_list *rows, const problem *task, mssp_strategy *strategy,
                                mssp_error *err) {
    uint32_t *teams = POOL_NEW(&rows->memory, uint32_t, task->agents);
    if (rows->memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; agent < task->agents; agent++) {
        teams[agent] = mssp_instance_team(task->instance, agent);
    }
    mssp_table table = {rows->count, teams, rows->states.at, rows->choices.at};
    return mssp_strategy_set_table(strategy, &table, err);
}

mssp_status rows_strategy(row_list *rows, const problem *task, mssp_strategy **out,
                          mssp_error *err) {
    mssp_status status = baseline_profile(task, OWN_OPTIMUM, out, err);
    if (status == MSSP_OK) {
        status = attach_table(rows, task, *out, err);
    }
    if (status != MSSP_OK) {
        mssp_strategy_free(*out);
        *out = NULL;
    }
    pool_release(&rows->memory);
    return status;
}

mssp_status rows_offer(row_list *rows, problem *task, answer *best, mssp_error *err) {
    bool is_empty = rows->count == 0;
    mssp_strategy *strategy = NULL;
    mssp_interval value = best->baseline.value;
    TRY(rows_strategy(rows, task, &strategy, err));
    mssp_status status = is_empty ? MSSP_OK : evaluate_table(task, strategy, &value, err);
    if (status == MSSP_OK && value.upper <= best->value.upper) {
        answer_replace(task, best, strategy, value);
    } else {
        mssp_strategy_free(strategy);
    }
    return status;
}
