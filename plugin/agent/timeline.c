#include "agent/timeline.h"

#include <string.h>

/* A departure that gains less than this share of the whole is rounding, or not worth storing. */
static const double WORTHWHILE = 1e-14;

static uint32_t first_edge_of(const mdp_t *mdp, uint32_t state) {
    return mdp->first_edge[mdp->first_choice[state]];
}

size_t timeline_edges(const mdp_t *mdp, uint32_t horizon) {
    size_t edges = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        size_t through = (size_t)mdp->earliest[s] + mdp->distance[s];
        if (through <= horizon) {
            edges +=
                (horizon - through + 1) * (first_edge_of(mdp, s + 1) - first_edge_of(mdp, s) + 1);
        }
    }
    return edges;
}

/* `latest` holds the last moment made for each state. */
static void unroll(pool_t *owner, timeline_t *line, uint32_t *latest, size_t index) {
    const mdp_t *mdp = &line->team->mdp;
    moment_t at = line->moments.at[index];
    line->moments.at[index].first_edge = (uint32_t)line->next.count;
    uint32_t end = timeline_is_leaf(line, at) ? 0 : first_edge_of(mdp, at.state + 1);
    for (uint32_t e = first_edge_of(mdp, at.state); e < end && !owner->failed; e++) {
        uint32_t successor = mdp->successor[e];
        if (line->moments.at[latest[successor]].step != at.step + 1) {
            latest[successor] = (uint32_t)line->moments.count;
            (void)VECTOR_PUSH(owner, line->moments, (moment_t){successor, at.step + 1, 0});
        }
        (void)VECTOR_PUSH(owner, line->next, latest[successor]);
    }
}

mssp_status timeline_build(pool_t *owner, const team_t *team, window_t span, timeline_t *out,
                           mssp_error *err) {
    *out = (timeline_t){.team = team, .span = span};
    uint32_t *latest = POOL_NEW(owner, uint32_t, team->mdp.states);
    for (uint32_t s = 0; s < team->mdp.states && team->mdp.earliest[s] == 0; s++) {
        (void)VECTOR_PUSH(owner, out->moments, (moment_t){s, 0, 0});
    }
    for (size_t i = 0; i < out->moments.count && !owner->failed; i++) {
        unroll(owner, out, latest, i);
    }
    pool_drop(owner, latest);
    out->cost = POOL_NEW(owner, double, out->moments.count);
    out->mass = POOL_NEW(owner, double, out->moments.count);
    out->advantage = POOL_NEW(owner, float, out->moments.count);
    out->choice = POOL_NEW(owner, uint32_t, out->moments.count);
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* The expected steps past the horizon of an agent on a leaf. */
static double overtime(const timeline_t *line, moment_t at) {
    return line->team->optimum.value[at.state] - (line->span.horizon - at.step);
}

static double choose(timeline_t *line, size_t index, double weight) {
    const mdp_t *mdp = &line->team->mdp;
    moment_t at = line->moments.at[index];
    uint32_t e = first_edge_of(mdp, at.state), own = line->team->optimum.choice[at.state];
    size_t next = at.first_edge;
    double best = INFINITY, own_cost = INFINITY;
    uint32_t best_choice = own;
    for (uint32_t c = mdp->first_choice[at.state]; c < mdp->first_choice[at.state + 1]; c++) {
        double cost = 0;
        for (; e < mdp->first_edge[c + 1]; e++) {
            cost += mdp->probability[e] * line->cost[line->next.at[next++]];
        }
        own_cost = c == own ? cost : own_cost;
        best_choice = cost < best ? c : best_choice;
        best = least(best, cost);
    }
    line->choice[index] = best_choice;
    line->advantage[index] = best < own_cost ? (float)((own_cost - best) / (weight + best)) : 0;
    return weight + best;
}

void timeline_optimise(timeline_t *line, const weights_t *others) {
    window_t span = line->span;
    double last_weight = others->survival[span.horizon - span.first];
    double weight = 0, until_horizon = 0;
    uint32_t step = span.horizon;
    for (size_t index = line->moments.count; index-- > 0;) {
        moment_t at = line->moments.at[index];
        while (step > at.step) {
            step--;
            weight = step < span.first ? 0 : others->survival[step - span.first];
            until_horizon += weight;
        }
        if (timeline_is_leaf(line, at)) {
            double late = overtime(line, at);
            line->cost[index] =
                until_horizon + least(others->remaining, isinf(late) ? late : last_weight * late);
        } else {
            line->cost[index] = choose(line, index, weight);
        }
    }
}

void timeline_forget(timeline_t *line) {
    memset(line->advantage, 0, line->moments.count * sizeof *line->advantage);
}

static uint32_t pick(pool_t *owner, const timeline_t *line, size_t index, double whole,
                     reply_t *out) {
    const mdp_t *mdp = &line->team->mdp;
    moment_t at = line->moments.at[index];
    double gain = line->mass[index] * line->advantage[index] * line->cost[index];
    if (!(isinf(line->advantage[index]) || gain > WORTHWHILE * whole)) {
        return line->team->optimum.choice[at.state];
    }
    uint32_t choice = line->choice[index];
    (void)VECTOR_PUSH(owner, out->departures,
                      (mssp_departure){at.step, mdp->model_state[at.state],
                                       choice - mdp->first_choice[at.state]});
    return choice;
}

static void pass_on(timeline_t *line, size_t index, uint32_t choice) {
    const mdp_t *mdp = &line->team->mdp;
    moment_t at = line->moments.at[index];
    size_t next = at.first_edge + (mdp->first_edge[choice] - first_edge_of(mdp, at.state));
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        line->mass[line->next.at[next++]] += line->mass[index] * mdp->probability[e];
    }
}

bool timeline_trace(pool_t *owner, timeline_t *line, uint32_t start, reply_t *out) {
    window_t span = line->span;
    double stranded = 0; /* the mass on the leaves so far */
    size_t index = 0;
    out->departures.count = 0;
    out->remaining = 0;
    line->mass[start] = 1;
    for (uint32_t step = 0; step <= span.horizon; step++) {
        double moving = 0;
        for (; index < line->moments.count && line->moments.at[index].step == step; index++) {
            double mass = line->mass[index];
            if (mass == 0) {
                continue;
            }
            if (timeline_is_leaf(line, line->moments.at[index])) {
                stranded += mass;
                out->remaining += mass * overtime(line, line->moments.at[index]);
            } else {
                moving += mass;
                pass_on(line, index, pick(owner, line, index, line->cost[start], out));
            }
            line->mass[index] = 0;
        }
        if (step >= span.first) {
            out->survival[step - span.first] = least(moving + stranded, 1);
        }
    }
    return !owner->failed;
}
