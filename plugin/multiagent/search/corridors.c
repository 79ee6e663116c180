#include "multiagent/search/corridors.h"

#include "agent/pass/floor_plans.h"

/* A choice joins the first corridor if it lowers the floor's term for some deadlines by this much.
 */
static const double LEAST_FLOOR_GAIN = 1e-6;

/* And a later one if it lowers a reply's cost by this share. */
static const double LEAST_REPLY_GAIN = 1e-10;

/* A profile's agents are later than their floors, so its weights fall more slowly than those of the
 * floors. The root of these makes up for that. */
static aim_t aim_of(pool_t *owner, const problem_t *problem, const floors_t *floors,
                    uint32_t group) {
    double *importance = POOL_NEW(owner, double, floors->horizon), heaviest = 0;
    for (uint32_t t = floors->horizon; importance && t-- > 0;) {
        heaviest = MAX(heaviest, weight_at_floors(problem, floors, group, t));
        importance[t] = sqrt(heaviest);
    }
    return (aim_t){problem->groups[group].start, importance};
}

static void open_team(corridors_t *corridors, const problem_t *problem, floors_t *floors,
                      uint32_t index) {
    SCRATCH_POOL(scratch);
    const team_t *team = &problem->teams[index];
    corridor_t *corridor = &corridors->teams[index];
    aim_t *aims = POOL_NEW(&scratch, aim_t, team->mdp.starts);
    for (uint32_t start = 0; aims && start < team->mdp.starts; start++) {
        aims[start] = aim_of(&scratch, problem, floors, team->first_group + start);
    }
    *corridor = corridor_new(&corridors->memory, &team->quotient, &team->optimum);
    corridors->memory.failed |= scratch.failed;
    if (!corridors->memory.failed) {
        corridor_add_floor_plans(corridor, (floor_table_t){floors->tables[index], floors->horizon},
                                 aims, team->mdp.starts, LEAST_FLOOR_GAIN, problem->budget);
    }
    corridors->whole[index] =
        reply_with_pass(&corridors->memory, &team->quotient, &team->optimum, corridors->window,
                        floors->tables[index], problem->budget);
}

mssp_status corridors_open(corridors_t *corridors, problem_t *problem, floors_t *floors,
                           mssp_error *err) {
    if (!floors->tables) {
        return MSSP_OK;
    }
    pool_t *owner = &corridors->memory;
    corridors->window = (window_t){earliest_arrival(problem), floors->horizon};
    corridors->teams = POOL_NEW(owner, corridor_t, problem->team_count);
    corridors->whole = POOL_NEW(owner, reply_t, problem->team_count);
    corridors->weights.at = POOL_NEW(owner, double, window_size(corridors->window));
    corridors->found.curve.survival = POOL_NEW(owner, double, window_size(corridors->window));
    for (uint32_t t = 0; t < problem->team_count && !owner->failed; t++) {
        open_team(corridors, problem, floors, t);
    }
    floors->tables = NULL;
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}

void corridors_close(corridors_t *corridors) {
    pool_release(&corridors->memory);
    *corridors = (corridors_t){0};
}

static void add_move(void *corridor, ban_t move, double mass) {
    (void)mass;
    corridor_add(corridor, move.choice);
}

double reply_on_whole(corridors_t *corridors, const group_t *group, const double *weights,
                      window_t window, double known) {
    reply_t *reply = &corridors->whole[group->team];
    corridor_t *corridor = &corridors->teams[group->team];
    uint32_t end = (uint32_t)MIN(window.horizon, corridors->window.horizon) - window.first;
    for (uint32_t t = 0; t < window_size(corridors->window); t++) {
        corridors->weights.at[t] = t < end ? weights[t] : 0;
    }
    double cost = reply_cost(reply, &corridors->weights, group->start);
    uint32_t choices = corridor->choices;
    if (reply->has_values && cost < known * (1 - LEAST_REPLY_GAIN)) {
        reading_t reading = {LEAST_REPLY_GAIN * cost, .watch = add_move, .context = corridor};
        reply_read_plan(reply, group->start, reading, &corridors->found);
    }
    corridors->widenings += corridor->choices > choices;
    return cost;
}
