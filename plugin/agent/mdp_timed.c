/* Builds the MDP of a team whose moves have durations, one stage at a time: see mdp.h. */
#include "agent/mdp_timed.h"

#include "support/heap.h"

stage_t stage_after(const mssp_model *model, const durations_t *durations, uint32_t model_choice,
                    uint32_t elapsed) {
    stage_t stage = {model->branches.first[model_choice], model->branches.first[model_choice + 1],
                     .end = NONE};
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        if (elapsed == NONE || durations->ticks[b] > elapsed) {
            stage.end = (uint32_t)MIN(stage.end, durations->ticks[b]);
        }
    }
    return stage;
}

stage_t stage_of_choice(const mssp_instance *instance, const mdp_t *mdp, uint32_t state,
                        uint32_t choice) {
    const mssp_model *model = mssp_instance_model(instance);
    uint32_t position = mdp_is_under_way(mdp, state) ? mdp->under_way[state].choice
                                                     : choice - mdp->first_choice[state];
    return stage_after(model, instance_durations(instance),
                       model->first_choice[mdp->model_state[state]] + position,
                       mdp->under_way[state].elapsed);
}

size_t count_later_stages(const mssp_model *model, const durations_t *durations) {
    size_t count = 0;
    for (uint32_t c = 0; c < model->choices; c++) {
        for (uint32_t b = model->branches.first[c] + 1; b < model->branches.first[c + 1]; b++) {
            count += durations->ticks[b] != durations->ticks[model->branches.first[c]];
        }
    }
    return count;
}

static void add_edge(mdp_t *mdp, uint32_t successor, double probability) {
    mdp->successor[mdp->edges] = successor;
    mdp->probability[mdp->edges++] = probability;
}

static uint32_t add_state_under_way(mdp_t *mdp, uint32_t model_state, under_way_t move) {
    mdp->model_state[mdp->states] = model_state;
    mdp->under_way[mdp->states] = move;
    return mdp->states++;
}

/* A branch that ends with the stage pays all of its true duration that it has not paid yet. */
static double weighted_cost(const branches_t *branches, const durations_t *durations, stage_t stage,
                            uint32_t begin) {
    double sum = 0;
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        double end = durations->ticks[b] == stage.end ? durations->costs[b] : stage.end;
        sum += durations->ticks[b] >= stage.end ? branches->weight[b] * (end - begin) : 0;
    }
    return sum;
}

/* Appends the stage of a move that follows `move.elapsed`. */
static void add_stage(mdp_t *mdp, const mssp_model *model, const durations_t *durations,
                      uint32_t model_state, under_way_t move) {
    const branches_t *branches = &model->branches;
    stage_t stage =
        stage_after(model, durations, model->first_choice[model_state] + move.choice, move.elapsed);
    double total = 0, later = 0, arrive = 0;
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        total += durations->ticks[b] >= stage.end ? branches->weight[b] : 0;
        later += durations->ticks[b] > stage.end ? branches->weight[b] : 0;
    }
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        if (durations->ticks[b] != stage.end) {
            continue;
        }
        if (mdp->mdp_state[branches->successor[b]] == TARGET_MARK) {
            arrive += branches->weight[b];
        } else {
            add_edge(mdp, mdp_discover(mdp, branches->successor[b]), branches->weight[b] / total);
        }
    }
    if (later > 0) {
        add_edge(mdp, add_state_under_way(mdp, model_state, (under_way_t){move.choice, stage.end}),
                 later / total);
    }
    uint32_t begin = move.elapsed == NONE ? 0 : move.elapsed;
    mdp->duration[mdp->choices] = stage.end - begin;
    if (mdp->cost) {
        mdp->cost[mdp->choices] = weighted_cost(branches, durations, stage, begin) / total;
    }
    mdp->arrive[mdp->choices++] = arrive / total;
    mdp->first_edge[mdp->choices] = mdp->edges;
}

void add_timed_choices(mdp_t *mdp, const mssp_model *model, const durations_t *durations,
                       uint32_t state) {
    uint32_t model_state = mdp->model_state[state];
    if (mdp_is_under_way(mdp, state)) {
        add_stage(mdp, model, durations, model_state, mdp->under_way[state]);
        return;
    }
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, model_state); choice++) {
        add_stage(mdp, model, durations, model_state, (under_way_t){choice, NONE});
    }
}

mssp_status find_earliest_times(mdp_t *mdp, mssp_error *err) {
    SCRATCH_POOL(scratch);
    heap_t queue = {0};
    for (uint32_t s = 0; s < mdp->states; s++) {
        mdp->earliest[s] =
            (s < mdp->starts || s + 1 == mdp->arrived) && heap_push(&scratch, &queue, 0, s) ? 0
                                                                                            : NONE;
    }
    while (queue.count > 0) {
        heap_entry_t nearest = heap_pop(&queue);
        uint32_t s = nearest.item;
        for (uint32_t c = mdp->first_choice[s];
             nearest.key == mdp->earliest[s] && c < mdp->first_choice[s + 1]; c++) {
            uint32_t time = add_ticks(mdp->earliest[s], mdp->duration[c]);
            for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
                if (time < mdp->earliest[mdp->successor[e]]) {
                    mdp->earliest[mdp->successor[e]] = time;
                    heap_push(&scratch, &queue, time, mdp->successor[e]);
                }
            }
        }
    }
    return scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
