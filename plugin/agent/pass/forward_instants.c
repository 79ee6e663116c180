/* Components of instant moves are taken in topological order, so each receives all of its mass
 * before it passes any on. In a cycle that takes the expected visits to each member, which are the
 * solution of a linear system. */
#include "agent/pass/forward_instants.h"

#include "agent/instants.h"
#include "numeric/chain.h"
#include "support/heap.h"

/* Factoring the system may be cubic. So in a cycle of more than a few states, the mass is first
 * passed around for some rounds, which is enough if the cycle is soon left. */
enum { FEW_STATES = 24, MAX_ROUNDS = 200 };

/* The work of solving the system, in edges: once, and for each member. */
enum { CHAIN_WORK = 200, MEMBER_WORK = 50 };

/* The rounds end when this share of the mass that entered is left in the cycle. */
static const double LEFT_IN_CYCLE = 1e-18;

typedef struct {
    uint32_t state, choice;
    double mass;   /* that has yet to be passed on */
    double visits; /* that has been */
} member_t;

typedef struct instant_scratch {
    heap_t queue;             /* the entered states that have instant moves, earliest first */
    VECTOR(member_t) members; /* those of one cycle that the agent can reach */
    uint32_t *place;          /* of a state in `members`, if that confirms it */
} instant_scratch_t;

typedef struct {
    forward_t *pass;
    forward_scratch_t *scratch;
    instant_scratch_t *own;
    const policy_t *policy;
} tick_t;

static bool is_instant(const tick_t *tick, uint32_t choice) {
    return choice != NONE && tick->pass->mdp->duration[choice] == 0;
}

static void enter(const tick_t *tick, uint32_t state, double mass) {
    forward_scratch_t *scratch = tick->scratch;
    uint32_t component = tick->pass->mdp->instants->component[state];
    scratch->mass[state] += mass;
    scratch->work++;
    if (scratch->is_entered[state]) {
        return;
    }
    scratch->is_entered[state] = true;
    if (component == NONE) {
        scratch->entered[scratch->entered_count++] = state;
    } else {
        heap_push(scratch->owner, &tick->own->queue, -(double)component, state);
    }
}

static double take_mass(const tick_t *tick, uint32_t state) {
    double mass = tick->scratch->mass[state];
    tick->scratch->mass[state] = 0;
    tick->scratch->is_entered[state] = false;
    return mass > VANISHING_CHANCE ? mass : 0;
}

/* Mass that returns to the component `inside` has been counted among the visits already. */
static void move_on(const tick_t *tick, uint32_t choice, double mass, uint32_t inside) {
    const mdp_t *mdp = tick->pass->mdp;
    if (!is_instant(tick, choice)) {
        calendar_begin_move(tick->pass, tick->scratch, choice, mass);
        return;
    }
    tick->pass->arriving += mass * mdp->arrive[choice];
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        if (mdp->instants->component[mdp->successor[e]] != inside) {
            enter(tick, mdp->successor[e], mass * mdp->probability[e]);
        }
    }
}

static uint32_t place_of(const tick_t *tick, uint32_t state) {
    uint32_t place = tick->own->place[state];
    return place < tick->own->members.count && tick->own->members.at[place].state == state ? place
                                                                                           : NONE;
}

static void add_member(const tick_t *tick, uint32_t state, double mass) {
    tick->own->place[state] = (uint32_t)tick->own->members.count;
    (void)VECTOR_PUSH(tick->scratch->owner, tick->own->members, (member_t){state, NONE, mass, 0});
}

/* The edges that a member's mass takes within this tick. */
typedef struct {
    uint32_t first, end;
} edge_range_t;

static edge_range_t instant_edges(const tick_t *tick, const member_t *member) {
    const uint32_t *first_edge = tick->pass->mdp->first_edge;
    return is_instant(tick, member->choice)
               ? (edge_range_t){first_edge[member->choice], first_edge[member->choice + 1]}
               : (edge_range_t){0, 0};
}

/* Returns the mass that enters the cycle. A member's own share is not known yet, so the policy is
 * told the whole. */
static double list_members(const tick_t *tick, uint32_t component) {
    const mdp_t *mdp = tick->pass->mdp;
    instant_scratch_t *own = tick->own;
    double total = 0;
    own->members.count = 0;
    while (own->queue.count > 0 && own->queue.at[0].key == -(double)component) {
        uint32_t state = heap_pop(&own->queue).item;
        double mass = take_mass(tick, state);
        add_member(tick, state, mass);
        total += mass;
    }
    for (size_t i = 0; i < own->members.count && !tick->scratch->owner->failed; i++) {
        own->members.at[i].choice = policy_choice(tick->policy, own->members.at[i].state, total);
        edge_range_t edges = instant_edges(tick, &own->members.at[i]);
        for (uint32_t e = edges.first; e < edges.end; e++) {
            uint32_t next = mdp->successor[e];
            if (mdp->instants->component[next] == component && place_of(tick, next) == NONE) {
                add_member(tick, next, 0);
            }
        }
    }
    return total;
}

/* Returns the mass that is left in the cycle. */
static double pass_around(const tick_t *tick) {
    const mdp_t *mdp = tick->pass->mdp;
    member_t *members = tick->own->members.at;
    size_t count = tick->own->members.count;
    for (member_t *member = members; member < members + count; member++) {
        double mass = member->mass;
        member->visits += mass;
        member->mass = 0;
        edge_range_t edges = instant_edges(tick, member);
        for (uint32_t e = edges.first; e < edges.end; e++) {
            uint32_t place = place_of(tick, mdp->successor[e]);
            if (place != NONE) {
                members[place].mass += mass * mdp->probability[e];
            }
        }
    }
    tick->scratch->work += count;
    double left = 0;
    for (size_t i = 0; i < count; i++) {
        left += members[i].mass;
    }
    return left;
}

/* The Markov chain of the members, which ends where it leaves them. */
static void write_chain(const tick_t *tick, chain_t *chain) {
    const mdp_t *mdp = tick->pass->mdp;
    for (size_t i = 0; i < tick->own->members.count; i++) {
        const member_t *member = &tick->own->members.at[i];
        double exit = is_instant(tick, member->choice) ? mdp->arrive[member->choice] : 1;
        edge_range_t edges = instant_edges(tick, member);
        for (uint32_t e = edges.first; e < edges.end; e++) {
            uint32_t place = place_of(tick, mdp->successor[e]);
            if (place != NONE) {
                chain_add_edge(chain, place, mdp->probability[e]);
            }
            exit += place == NONE ? mdp->probability[e] : 0;
        }
        chain_end_node(chain, exit, 0);
    }
}

/* Adds the visits of the mass that is still in the cycle, which is `left` in all. */
static void solve_for_visits(const tick_t *tick, double left) {
    member_t *members = tick->own->members.at;
    size_t count = tick->own->members.count;
    CLOSED_BY(chain_free) chain_t chain = {0};
    double *mass = POOL_NEW(&chain.memory, double, count);
    bool *is_trap = POOL_NEW(&chain.memory, bool, count), is_done = false;
    for (size_t i = 0; mass && i < count; i++) {
        mass[i] = members[i].mass;
    }
    write_chain(tick, &chain);
    bool is_solved =
        mass && is_trap &&
        chain_count_visits(&chain, tick->scratch->budget, mass, is_trap, &is_done, NULL) == MSSP_OK;
    for (size_t i = 0; is_solved && is_done && i < count; i++) {
        *(is_trap[i] ? &tick->pass->set_aside : &members[i].visits) += mass[i];
        tick->pass->can_circle |= is_trap[i];
    }
    tick->pass->set_aside += is_done ? 0 : left;
    tick->scratch->was_cut_short |= !is_done;
    tick->scratch->owner->failed |= !is_solved;
    tick->scratch->work += CHAIN_WORK + MEMBER_WORK * count;
}

static void follow_cycle(const tick_t *tick, uint32_t component) {
    double left = list_members(tick, component), negligible = LEFT_IN_CYCLE * left;
    size_t count = tick->own->members.count;
    for (int round = 0; count > FEW_STATES && round < MAX_ROUNDS && left > negligible; round++) {
        left = pass_around(tick);
    }
    if (count <= FEW_STATES || left > negligible) {
        solve_for_visits(tick, left);
    }
    for (size_t i = 0; i < count; i++) {
        move_on(tick, tick->own->members.at[i].choice, tick->own->members.at[i].visits, component);
    }
}

static instant_scratch_t *own_scratch(forward_scratch_t *scratch) {
    if (!scratch->instants) {
        instant_scratch_t fresh = {.place = POOL_NEW(scratch->owner, uint32_t, scratch->states)};
        scratch->instants = fresh.place ? pool_copy(scratch->owner, &fresh, 1, sizeof fresh) : NULL;
    }
    return scratch->instants;
}

void forward_instant_moves(forward_t *pass, forward_scratch_t *scratch, const policy_t *policy) {
    tick_t tick = {pass, scratch, own_scratch(scratch), policy};
    const instants_t *order = pass->mdp->instants;
    if (!tick.own) {
        return;
    }
    for (size_t i = 0; i < pass->now.states.count; i++) {
        enter(&tick, pass->now.states.at[i], pass->now.mass.at[i]);
    }
    while (tick.own->queue.count > 0 && !scratch->owner->failed) {
        uint32_t state = tick.own->queue.at[0].item, component = order->component[state];
        if (order->is_cyclic[component]) {
            follow_cycle(&tick, component);
            continue;
        }
        heap_pop(&tick.own->queue);
        double mass = take_mass(&tick, state);
        move_on(&tick, policy_choice(policy, state, mass), mass, component);
    }
    for (size_t i = 0; i < scratch->entered_count; i++) {
        double mass = take_mass(&tick, scratch->entered[i]);
        calendar_begin_move(pass, scratch, policy_choice(policy, scratch->entered[i], mass), mass);
    }
    scratch->entered_count = 0;
}
