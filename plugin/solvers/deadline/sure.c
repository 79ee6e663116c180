/* Dijkstra's algorithm, in which a choice is as long as its latest outcome. On the quotient a cycle
 * of instant moves is left with probability 1, so staying in one does not count as an outcome. */
#include "solvers/deadline/sure.h"

#include "agent/instants.h"
#include "support/heap.h"

typedef struct {
    pool_t memory;
    const mdp_t *mdp;
    predecessors_t into;
    double *ticks;
    uint32_t *choice;
    uint32_t *unsettled; /* for each choice, its edges to states that are not settled */
    bool *is_candidate;  /* for each state; false between searches of a cycle */
    heap_t queue;
} search_t;

static void offer(search_t *search, uint32_t choice, double ticks) {
    uint32_t state = search->into.state_of[choice];
    if (ticks < search->ticks[state]) {
        search->ticks[state] = ticks;
        search->choice[state] = choice;
        heap_push(&search->memory, &search->queue, ticks, state);
    }
}

/* For a choice whose successors are all settled. */
static double latest_arrival(const search_t *search, uint32_t choice) {
    const mdp_t *mdp = search->mdp;
    double latest = 0;
    for (uint32_t way = mdp->first_edge[choice]; way <= mdp->first_edge[choice + 1]; way++) {
        spread_t spread = mdp_spread(mdp, choice, way);
        uint32_t next = mdp_end_of_way(mdp, choice, way);
        if (spread.count > 0) {
            latest = MAX(latest, spread_latest(spread) + (next == NONE ? 0 : search->ticks[next]));
        }
    }
    return latest;
}

/* An instant choice that leads only to candidates and to states that need no longer than `now`. */
static uint32_t closed_choice(const search_t *search, uint32_t state, double now) {
    const mdp_t *mdp = search->mdp;
    for (uint32_t c = mdp->first_choice[state]; c < mdp->first_choice[state + 1]; c++) {
        bool is_closed = mdp->duration[c] == 0;
        for (uint32_t e = mdp->first_edge[c]; is_closed && e < mdp->first_edge[c + 1]; e++) {
            uint32_t next = mdp->successor[e];
            is_closed = search->is_candidate[next] || search->ticks[next] <= now;
        }
        if (is_closed) {
            return c;
        }
    }
    return NONE;
}

/* Finds the largest set of a cycle's members that all have such a choice. */
static void search_cycle(search_t *search, uint32_t component, double now) {
    const instants_t *order = search->mdp->instants;
    const uint32_t *first = order->members + order->first[component];
    const uint32_t *end = order->members + order->first[component + 1];
    for (const uint32_t *member = first; member < end; member++) {
        search->is_candidate[*member] = search->ticks[*member] > now;
    }
    for (bool has_shrunk = true; has_shrunk;) {
        has_shrunk = false;
        for (const uint32_t *member = first; member < end; member++) {
            if (search->is_candidate[*member] && closed_choice(search, *member, now) == NONE) {
                search->is_candidate[*member] = false;
                has_shrunk = true;
            }
        }
    }
    for (const uint32_t *member = first; member < end; member++) {
        if (search->is_candidate[*member]) {
            offer(search, closed_choice(search, *member, now), now);
            search->is_candidate[*member] = false;
        }
    }
}

static void settle(search_t *search, uint32_t state) {
    const mdp_t *mdp = search->mdp;
    double now = search->ticks[state];
    for (uint32_t i = search->into.first[state]; i < search->into.first[state + 1]; i++) {
        uint32_t choice = search->into.choice[i], source = search->into.state_of[choice];
        if (--search->unsettled[choice] == 0) {
            offer(search, choice, latest_arrival(search, choice));
        }
        if (mdp_duration(mdp, choice) == 0 && search->ticks[source] > now &&
            mdp->instants->is_cyclic[mdp->instants->component[source]]) {
            search_cycle(search, mdp->instants->component[source], now);
        }
    }
}

mssp_status find_sure_times(const team_t *team, double *ticks, uint32_t *rule, mssp_error *err) {
    const mdp_t *mdp = &team->quotient.mdp;
    search_t search = {.mdp = mdp};
    RELEASE_ON_RETURN(search.memory);
    search.ticks = ticks;
    search.choice = pool_copy(&search.memory, team->optimum.choice, mdp->states, sizeof(uint32_t));
    search.unsettled = POOL_NEW(&search.memory, uint32_t, mdp->choices);
    search.is_candidate = POOL_NEW(&search.memory, bool, mdp->states);
    TRY(search.memory.failed ? FAIL_MEMORY(err)
                             : find_predecessors(&search.memory, mdp, &search.into, err));
    fill_with_infinity(search.ticks, mdp->states);
    for (uint32_t c = 0; c < mdp->choices; c++) {
        search.unsettled[c] = mdp->first_edge[c + 1] - mdp->first_edge[c];
        if (search.unsettled[c] == 0) {
            offer(&search, c, latest_arrival(&search, c));
        }
    }
    for (uint32_t i = 0; mdp->instants && i < mdp->instants->count; i++) {
        search_cycle(&search, i, 0);
    }
    while (search.queue.count > 0) {
        heap_entry_t nearest = heap_pop(&search.queue);
        if (nearest.key == search.ticks[nearest.item]) {
            settle(&search, nearest.item);
        }
    }
    TRY(search.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    quotient_lift_rule(&team->quotient, search.choice, rule);
    return MSSP_OK;
}
