/* Builds the MDP of a team whose moves have durations: see mdp.h. */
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

timed_size_t measure_timed_moves(const timed_builder_t *builder) {
    const mssp_model *model = builder->model;
    const uint32_t *ticks = builder->durations->ticks;
    timed_size_t size = {0};
    for (uint32_t c = 0; c < model->choices; c++) {
        uint32_t first = model->branches.first[c], count = model->branches.first[c + 1] - first;
        uint32_t unlike_first = 0, instant = 0;
        for (uint32_t b = first; b < first + count; b++) {
            unlike_first += ticks[b] != ticks[first];
            instant += ticks[b] == 0;
        }
        bool has_spread = builder->form == WITH_SPREADS && unlike_first > 0;
        uint32_t stages = has_spread ? instant > 0 : unlike_first;
        size.later_stages += stages;
        size.outcomes += has_spread ? count : 0;
        size.edges += has_spread && instant == 0 ? model->first_edge[c + 1] - model->first_edge[c]
                                                 : count + stages;
    }
    return size;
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

/* Of some branches, those that take time and that do or do not enter a target. */
static spread_t write_spread(timed_builder_t *builder, uint32_t first, uint32_t end, double total,
                             bool arrives) {
    const branches_t *branches = &builder->model->branches;
    const uint32_t *ticks = builder->durations->ticks, *mdp_state = builder->mdp->mdp_state;
    for (uint32_t b = first; b < end; b++) {
        if (ticks[b] > 0 && (mdp_state[branches->successor[b]] == TARGET_MARK) == arrives) {
            spread_add(&builder->outcomes, ticks[b], branches->weight[b] / total);
        }
    }
    return spread_finish(&builder->outcomes);
}

/* Appends all outcomes from those of `stage` on as one choice. */
static void add_spread_choice(timed_builder_t *builder, stage_t stage) {
    mdp_t *mdp = builder->mdp;
    const branches_t *branches = &builder->model->branches;
    const durations_t *durations = builder->durations;
    double total = 0, true_cost = 0;
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        total += durations->ticks[b] > 0 ? branches->weight[b] : 0;
        true_cost += durations->costs && durations->ticks[b] > 0
                         ? branches->weight[b] * durations->costs[b]
                         : 0;
    }
    for (uint32_t b = stage.first_branch, end = 0; b < stage.end_branch; b = end) {
        end = branches_end_of_repeats(branches, b, stage.end_branch);
        spread_t spread = write_spread(builder, b, end, total, false);
        if (spread.count > 0) {
            mdp->spreads[(size_t)mdp->edges + mdp->choices] = spread;
            mdp->successor[mdp->edges++] = mdp_discover(mdp, branches->successor[b]);
        }
    }
    mdp->spreads[(size_t)mdp->edges + mdp->choices] =
        write_spread(builder, stage.first_branch, stage.end_branch, total, true);
    mdp_end_spread_choice(mdp);
    if (durations->costs) {
        mdp->cost[mdp->choices - 1] = true_cost / total;
    }
}

static bool has_later_branches(const durations_t *durations, stage_t stage) {
    for (uint32_t b = stage.first_branch; b < stage.end_branch; b++) {
        if (durations->ticks[b] > stage.end) {
            return true;
        }
    }
    return false;
}

/* Appends the stage of a move that follows `move.elapsed`. */
static void add_stage(timed_builder_t *builder, uint32_t model_state, under_way_t move) {
    mdp_t *mdp = builder->mdp;
    const mssp_model *model = builder->model;
    const durations_t *durations = builder->durations;
    const branches_t *branches = &model->branches;
    stage_t stage =
        stage_after(model, durations, model->first_choice[model_state] + move.choice, move.elapsed);
    if (builder->form == WITH_SPREADS && stage.end > 0 && has_later_branches(durations, stage)) {
        add_spread_choice(builder, stage);
        return;
    }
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
        mdp->cost[mdp->choices] = durations->costs
                                      ? weighted_cost(branches, durations, stage, begin) / total
                                      : stage.end - begin;
    }
    mdp->arrive[mdp->choices++] = arrive / total;
    mdp->first_edge[mdp->choices] = mdp->edges;
}

void add_timed_choices(timed_builder_t *builder, uint32_t state) {
    const mdp_t *mdp = builder->mdp;
    uint32_t model_state = mdp->model_state[state];
    if (mdp_is_under_way(mdp, state)) {
        add_stage(builder, model_state, mdp->under_way[state]);
        return;
    }
    for (uint32_t choice = 0; choice < mssp_model_choice_count(builder->model, model_state);
         choice++) {
        add_stage(builder, model_state, (under_way_t){choice, NONE});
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
            for (uint32_t e = mdp->first_edge[c]; e < mdp->first_edge[c + 1]; e++) {
                uint32_t time = add_ticks(mdp->earliest[s], mdp_soonest(mdp, c, e));
                if (time < mdp->earliest[mdp->successor[e]]) {
                    mdp->earliest[mdp->successor[e]] = time;
                    heap_push(&scratch, &queue, time, mdp->successor[e]);
                }
            }
        }
    }
    return scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
