/* A move's branch is drawn when it begins, and kept from the table until it ends. */
#include "solve/simulation/timed_table.h"

/* A table that makes this many instant moves at one moment is taken to circle, which keeps all
 * agents waiting for ever. */
enum { MOST_INSTANT_MOVES = 100000 };

#define NEVER UINT64_MAX

/* The branches into each state, as linked lists. */
typedef struct {
    uint32_t *first;         /* for each state: a branch + 1, or 0 */
    uint32_t *next, *source; /* for each branch */
} incoming_t;

static void search_back(const incoming_t *incoming, const mssp_state_set *targets, uint32_t *queue,
                        bool *has_path) {
    size_t count = 0;
    for (; count < targets->count; count++) {
        queue[count] = targets->states[count];
        has_path[queue[count]] = true;
    }
    for (size_t done = 0; done < count; done++) {
        for (uint32_t b = incoming->first[queue[done]]; b > 0; b = incoming->next[b - 1]) {
            uint32_t source = incoming->source[b - 1];
            if (!has_path[source]) {
                has_path[source] = true;
                queue[count++] = source;
            }
        }
    }
}

void find_paths_to_targets(pool_t *owner, sampler_t *sampler) {
    const mssp_model *model = mssp_instance_model(sampler->instance);
    size_t teams = mssp_instance_teams(sampler->instance);
    size_t branches = first_branch_of(model, model->states);
    incoming_t incoming = {POOL_NEW(owner, uint32_t, model->states),
                           POOL_NEW(owner, uint32_t, branches),
                           POOL_NEW(owner, uint32_t, branches)};
    uint32_t *queue = POOL_NEW(owner, uint32_t, model->states);
    sampler->has_path = pool_alloc(owner, teams, model->states * sizeof(bool));
    for (uint32_t s = 0; s < model->states && !owner->failed; s++) {
        for (uint32_t b = first_branch_of(model, s); b < first_branch_of(model, s + 1); b++) {
            incoming.source[b] = s;
            incoming.next[b] = incoming.first[model->branches.successor[b]];
            incoming.first[model->branches.successor[b]] = b + 1;
        }
    }
    for (size_t team = 0; team < teams && !owner->failed; team++) {
        search_back(&incoming, mssp_instance_targets(sampler->instance, (uint32_t)team), queue,
                    sampler->has_path + team * model->states);
    }
}

static bool is_to_choose(const sampler_t *sampler, uint32_t agent) {
    size_t team = mssp_instance_team(sampler->instance, agent);
    return sampler->branches[agent] == NONE &&
           sampler->has_path[team * sampler->strategy->model->states + sampler->states[agent]];
}

static mssp_status consult_table(sampler_t *sampler, uint64_t now, bool *is_on_table,
                                 mssp_error *err) {
    bool is_needed = false;
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        bool is_under_way = sampler->branches[agent] != NONE;
        sampler->progress[agent] = is_under_way ? (uint32_t)(now - sampler->ticks[agent]) + 1 : 0;
        sampler->ticks[agent] = is_under_way ? sampler->ticks[agent] : now;
        is_needed |= is_to_choose(sampler, agent);
    }
    return is_needed
               ? mssp_strategy_lookup_timed(sampler->strategy, sampler->states, sampler->progress,
                                            sampler->choices, is_on_table, err)
               : MSSP_OK;
}

/* The first moment from `earliest` on at which the agent's move may end. */
static uint64_t possible_end(const sampler_t *sampler, uint32_t agent, uint64_t earliest) {
    const mssp_model *model = mssp_instance_model(sampler->instance);
    const uint32_t *first =
        &model->branches
             .first[model->first_choice[sampler->states[agent]] + sampler->choices[agent]];
    uint64_t next = NEVER;
    for (uint32_t b = first[0]; b < first[1]; b++) {
        uint64_t end = sampler->ticks[agent] + sampler->durations->ticks[b];
        next = end >= earliest && end < next ? end : next;
    }
    return next;
}

/* Begins the moves of the row, and returns the moment of the next event. */
static uint64_t begin_moves(sampler_t *sampler, uint64_t now) {
    uint64_t next = NEVER;
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        bool begins = is_to_choose(sampler, agent) && sampler->choices[agent] != MSSP_WAIT;
        if (begins) {
            sampler->branches[agent] =
                draw_branch(sampler, sampler->states[agent], sampler->choices[agent]);
        }
        if (sampler->branches[agent] != NONE) {
            uint64_t end = possible_end(sampler, agent, begins ? now : now + 1);
            next = end < next ? end : next;
        }
    }
    return next;
}

static void end_moves(sampler_t *sampler, uint64_t now) {
    const branches_t *branches = &mssp_instance_model(sampler->instance)->branches;
    for (uint32_t agent = 0; agent < sampler->strategy->agents; agent++) {
        uint32_t branch = sampler->branches[agent];
        if (branch != NONE && sampler->ticks[agent] + sampler->durations->ticks[branch] == now) {
            enter_state(sampler, agent, branches->successor[branch]);
            sampler->ticks[agent] = now;
            sampler->branches[agent] = NONE;
        }
    }
}

mssp_status obey_timed_table(sampler_t *sampler, mssp_error *err) {
    bool is_on_table = true;
    uint64_t now = 0;
    for (uint32_t moves = 0; moves < MOST_INSTANT_MOVES && !run_is_over(sampler);) {
        TRY(consult_table(sampler, now, &is_on_table, err));
        uint64_t next = is_on_table ? begin_moves(sampler, now) : NEVER;
        if (next == NEVER || next > sampler->max_ticks ||
            sampler_must_stop(sampler, sampler->strategy->agents)) {
            break;
        }
        moves = next == now ? moves + 1 : 0;
        now = next;
        end_moves(sampler, now);
    }
    /* A run that ends on the table is over, whatever is still under way. */
    for (uint32_t agent = 0; is_on_table && agent < sampler->strategy->agents; agent++) {
        sampler->branches[agent] = NONE;
        sampler->is_out[agent] = true;
    }
    return MSSP_OK;
}
