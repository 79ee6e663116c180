#include "multiagent/search/rows.h"

#include "multiagent/product/lift.h"
#include "multiagent/search/baseline.h"
#include "multiagent/value/table.h"

static void add_row(row_list_t *rows, const explorer_t *explorer) {
    const slots_t *slots = &explorer->slots;
    if (!someone_is_to_choose(slots, explorer->states) ||
        !VECTOR_RESERVE(&rows->memory, rows->states, slots->count) ||
        !VECTOR_RESERVE(&rows->memory, rows->choices, slots->count)) {
        return;
    }
    states_to_row(slots, explorer->states, rows->states.at + rows->states.count);
    choices_to_row(slots, explorer->states, explorer->choices,
                   rows->choices.at + rows->choices.count);
    if (explorer->is_timed && VECTOR_RESERVE(&rows->memory, rows->progress, slots->count)) {
        progress_to_row(slots, explorer->states, rows->progress.at + rows->progress.count);
        rows->progress.count += slots->count;
    }
    rows->count++;
    rows->states.count += slots->count;
    rows->choices.count += slots->count;
}

/* Explores the model's own configurations, and asks the policy about each one's image. */
static void add_lifted_rows(row_list_t *rows, explorer_t *collapsed, joint_policy_t *policy,
                            void *context) {
    CLOSED_BY(explorer_free) explorer_t original = {0};
    slots_t slots = slots_new(&original.memory, collapsed->slots.collapsed, NULL);
    bool is_open = explorer_open(&original, slots, 0, 0, NULL) == MSSP_OK &&
                   explorer_add_start(&original) != NONE;
    for (uint32_t number = 0; number < explorer_count(&original) && !explorer_failed(&original);
         number++) {
        explorer_visit(&original, number);
        uint32_t image = visit_on_quotients(collapsed, &original);
        if (image == NONE || !policy(context, image)) {
            continue;
        }
        lift_joint_choice(collapsed, &original);
        add_row(rows, &original);
        FOR_EACH_OUTCOME (&original) {
            explorer_add_outcome(&original);
        }
    }
    rows->memory.failed |= !is_open || explorer_failed(&original);
}

void rows_add_reached(row_list_t *rows, explorer_t *explorer, joint_policy_t *policy,
                      void *context) {
    if (explorer->slots.collapsed) {
        add_lifted_rows(rows, explorer, policy, context);
        return;
    }
    uint32_t *queue = POOL_NEW(&rows->memory, uint32_t, explorer_count(explorer));
    bool *seen = POOL_NEW(&rows->memory, bool, explorer_count(explorer));
    for (uint32_t head = 0, count = 1; head < count && !rows->memory.failed; head++) {
        explorer_visit(explorer, queue[head]);
        if (!policy(context, queue[head])) {
            continue;
        }
        add_row(rows, explorer);
        FOR_EACH_OUTCOME (explorer) {
            uint32_t next = explorer_find_outcome(explorer);
            if (next != NONE && next != 0 && !seen[next]) {
                seen[next] = true;
                queue[count++] = next;
            }
        }
    }
    pool_drop(&rows->memory, queue);
    pool_drop(&rows->memory, seen);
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
    return mssp_strategy_set_timed_table(strategy, &table, rows->progress.at, err);
}

mssp_status rows_strategy(row_list_t *rows, const problem_t *problem, mssp_strategy **out,
                          mssp_error *err) {
    RELEASE_ON_RETURN(rows->memory);
    TRY(baseline_profile(problem, OWN_OPTIMUM, out, err));
    return strategy_drop_unless(attach_table(rows, problem, *out, err), out);
}

mssp_status rows_offer(row_list_t *rows, problem_t *problem, answer_t *answer, mssp_error *err) {
    bool is_empty = rows->count == 0;
    CLOSED_BY(strategy_let_go) mssp_strategy *strategy = NULL;
    mssp_interval value = answer->baseline.value;
    TRY(rows_strategy(rows, problem, &strategy, err));
    TRY(is_empty ? MSSP_OK : evaluate_table(problem, strategy, &value, err));
    if (value.upper <= answer->value.upper) {
        answer_replace(problem, answer, mssp_strategy_retain(strategy), value);
    }
    return MSSP_OK;
}
