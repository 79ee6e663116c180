#include "agent/mdp.h"

#include <string.h>

#include "agent/instants.h"
#include "agent/mdp_timed.h"
#include "model/instance.h"
#include "support/error.h"

uint32_t mdp_discover(mdp_t *mdp, uint32_t model_state) {
    if (mdp->mdp_state[model_state] == NONE) {
        mdp->mdp_state[model_state] = mdp->states;
        mdp->model_state[mdp->states++] = model_state;
    }
    return mdp->mdp_state[model_state];
}

static void copy_choice(mdp_t *mdp, const mssp_model *model, uint32_t choice, uint32_t earliest) {
    double total = 0, arrive = 0;
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        total += model->weight[e];
    }
    for (uint32_t e = model->first_edge[choice]; e < model->first_edge[choice + 1]; e++) {
        uint32_t successor = model->successor[e];
        if (mdp->mdp_state[successor] == TARGET_MARK) {
            arrive += model->weight[e];
            continue;
        }
        uint32_t known = mdp->states;
        mdp->successor[mdp->edges] = mdp_discover(mdp, successor);
        if (mdp->states > known) {
            mdp->earliest[known] = earliest + 1;
        }
        mdp->probability[mdp->edges++] = model->weight[e] / total;
    }
    mdp->arrive[mdp->choices++] = arrive / total;
    mdp->first_edge[mdp->choices] = mdp->edges;
}

static void mark_targets(mdp_t *mdp, const mssp_state_set *targets, uint32_t mark) {
    for (uint32_t i = 0; i < targets->count; i++) {
        mdp->mdp_state[targets->states[i]] = mark;
    }
}

mdp_t mdp_allocate(pool_t *owner, size_t states, size_t choices, size_t edges) {
    return (mdp_t){
        .first_choice = POOL_NEW(owner, uint32_t, states + 1),
        .first_edge = POOL_NEW(owner, uint32_t, choices + 1),
        .successor = POOL_NEW(owner, uint32_t, edges),
        .probability = POOL_NEW(owner, double, edges),
        .arrive = POOL_NEW(owner, double, choices),
        .earliest = POOL_NEW(owner, uint32_t, states),
        .distance = POOL_NEW(owner, uint32_t, states),
        .longest_duration = 1,
    };
}

mdp_t mdp_allocate_timed(pool_t *owner, size_t states, size_t choices, size_t edges) {
    mdp_t mdp = mdp_allocate(owner, states, choices, edges);
    mdp.duration = POOL_NEW(owner, uint32_t, choices);
    return mdp;
}

void mdp_allow_spreads(pool_t *owner, mdp_t *mdp, size_t choices, size_t edges) {
    if (!mdp->spreads) {

        mdp->cost = mdp->cost ? mdp->cost : POOL_NEW(owner, double, choices);
        mdp->latest = POOL_NEW(owner, uint32_t, choices);
        mdp->spreads = POOL_NEW(owner, spread_t, choices + edges);
    }
}

mdp_t mdp_allocate_like(pool_t *owner, const mdp_t *like, size_t states, size_t choices,
                        size_t edges) {
    mdp_t mdp = (like->duration ? mdp_allocate_timed : mdp_allocate)(owner, states, choices, edges);
    mdp.cost = like->cost ? POOL_NEW(owner, double, choices) : NULL;
    if (like->spreads) {
        mdp_allow_spreads(owner, &mdp, choices, edges);
    }
    return mdp;
}

static mssp_status allocate_for(pool_t *owner, timed_builder_t *builder, mssp_error *err) {
    const mssp_model *model = builder->model;
    const durations_t *durations = builder->durations;
    mdp_t *out = builder->mdp;
    timed_size_t size =
        durations ? measure_timed_moves(builder) : (timed_size_t){.edges = model->edges};
    size_t stages = size.later_stages, states = model->states + stages, edges = size.edges;
    if (MAX(states, edges) >= TARGET_MARK) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "the model has too many transitions of differing durations");
    }
    *out = (durations ? mdp_allocate_timed : mdp_allocate)(owner, states, model->choices + stages,
                                                           edges);
    out->model_state = POOL_NEW(owner, uint32_t, states);
    out->mdp_state = POOL_NEW(owner, uint32_t, model->states);
    out->cost =
        durations && durations->costs ? POOL_NEW(owner, double, model->choices + stages) : NULL;
    out->under_way = durations ? POOL_NEW(owner, under_way_t, states) : NULL;
    if (size.outcomes > 0) {
        mdp_allow_spreads(owner, out, model->choices + stages, edges);
        builder->outcomes = spread_writer_new(owner, size.outcomes);
    }
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    memset(out->mdp_state, 0xff, model->states * sizeof *out->mdp_state);
    if (durations) {
        memset(out->under_way, 0xff, states * sizeof *out->under_way);
    }
    return MSSP_OK;
}

static mssp_status build(pool_t *owner, const mssp_instance *instance, uint32_t team,
                         mdp_form_t form, bool starts_everywhere, mdp_t *out, mssp_error *err) {
    const mssp_model *model = mssp_instance_model(instance);
    const durations_t *durations = instance_durations(instance);
    durations = durations && !durations->is_uniform ? durations : NULL;
    timed_builder_t builder = {out, model, durations, .form = form};
    TRY(allocate_for(owner, &builder, err));
    mark_targets(out, mssp_instance_targets(instance, team), TARGET_MARK);
    for (uint32_t s = 0; starts_everywhere && s < model->states; s++) {
        mdp_discover(out, s);
    }
    for (uint32_t agent = 0; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_team(instance, agent) == team) {
            mdp_discover(out, mssp_instance_start(instance, agent));
        }
    }
    out->starts = out->states;
    ending_t ending = instance_ending(instance);
    bool is_timer = ending.has_timer && team + 1 == mssp_instance_teams(instance);
    out->arrived = ending.arrived == NONE || is_timer ? 0 : 1 + mdp_discover(out, ending.arrived);
    for (uint32_t s = 0; s < out->states; s++) {
        const uint32_t *first = &model->first_choice[out->model_state[s]];
        if (durations) {
            add_timed_choices(&builder, s);
        }
        for (uint32_t choice = first[0]; choice < first[1] && !durations; choice++) {
            copy_choice(out, model, choice, out->earliest[s]);
        }
        out->first_choice[s + 1] = out->choices;
    }
    mark_targets(out, mssp_instance_targets(instance, team), NONE);
    return durations ? find_earliest_times(out, err) : MSSP_OK;
}

mssp_status mdp_build(pool_t *owner, const mssp_instance *instance, uint32_t team, mdp_form_t form,
                      mdp_t *out, mssp_error *err) {
    return build(owner, instance, team, form, false, out, err);
}

mssp_status mdp_build_everywhere(pool_t *owner, const mssp_instance *instance, mdp_t *out,
                                 mssp_error *err) {
    return build(owner, instance, 0, WITH_SPREADS, true, out, err);
}

void mdp_copy_choice(mdp_t *to, const mdp_t *from, uint32_t choice, uint32_t factor,
                     uint32_t offset) {
    if (to->spreads && mdp_has_spread(from, choice)) {
        uint32_t first = from->first_edge[choice], ways = from->first_edge[choice + 1] - first + 1;
        memcpy(&to->spreads[(size_t)to->edges + to->choices],
               &from->spreads[(size_t)first + choice], ways * sizeof *to->spreads);
        to->latest[to->choices] = from->latest[choice];
    }
    for (uint32_t e = from->first_edge[choice]; e < from->first_edge[choice + 1]; e++) {
        to->successor[to->edges] = from->successor[e] * factor + offset;
        to->probability[to->edges++] = from->probability[e];
    }
    if (to->duration) {
        to->duration[to->choices] = mdp_duration(from, choice);
    }
    if (to->cost) {
        to->cost[to->choices] = mdp_cost(from, choice);
    }
    to->arrive[to->choices++] = from->arrive[choice];
    to->first_edge[to->choices] = to->edges;
}

void mdp_end_spread_choice(mdp_t *mdp) {
    uint32_t choice = mdp->choices++, soonest = NONE, latest = 0;
    double mean = 0;
    mdp->first_edge[mdp->choices] = mdp->edges;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->edges; way++) {
        spread_t spread = mdp->spreads[(size_t)way + choice];
        if (spread.count > 0) {
            *(way < mdp->edges ? &mdp->probability[way] : &mdp->arrive[choice]) =
                spread.later->chance;
            mean += spread.later->ticks;
            soonest = (uint32_t)MIN(soonest, spread.ticks[0]);
            latest = (uint32_t)MAX(latest, spread_latest(spread));
        }
    }
    mdp->duration[choice] = soonest;
    mdp->latest[choice] = latest;
    mdp->cost[choice] = mean;
}

size_t mdp_count_outcomes(const mdp_t *mdp, uint32_t first, uint32_t end) {
    size_t count = 0;
    for (uint32_t c = first; mdp->spreads && c < end; c++) {
        for (uint32_t way = mdp->first_edge[c]; mdp->latest[c] > 0 && way <= mdp->first_edge[c + 1];
             way++) {
            count += mdp_spread(mdp, c, way).count;
        }
    }
    return count;
}

mssp_status mdp_with_memory(pool_t *owner, const mdp_t *plain, uint32_t memory, mdp_t *out,
                            mssp_error *err) {
    size_t pairs = (size_t)memory * memory;
    if (MAX(plain->choices, plain->edges) * pairs >= NONE) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "the model is too large for %u memory states", memory);
    }
    *out = mdp_allocate_like(owner, plain, (size_t)plain->states * memory, plain->choices * pairs,
                             plain->edges * pairs);
    if (owner->failed) {
        return FAIL_MEMORY(err);
    }
    for (; out->states < plain->states * memory; out->states++) {
        uint32_t s = out->states / memory;
        for (uint32_t c = plain->first_choice[s]; c < plain->first_choice[s + 1]; c++) {
            for (uint32_t next = 0; next < memory; next++) {
                mdp_copy_choice(out, plain, c, memory, next);
            }
        }
        out->first_choice[out->states + 1] = out->choices;
        out->earliest[out->states] = plain->earliest[s];
        out->distance[out->states] = plain->distance[s];
    }
    return order_instant_moves(owner, out, err);
}
