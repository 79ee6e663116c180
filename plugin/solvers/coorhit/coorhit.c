/* Searches from the start configuration instead of building the product, in passes of shrinking
 * tolerance, so that there are proven bounds and a strategy whenever it is stopped. Where the
 * search stalls and the whole product fits in memory, sweeps over it take the lead. */
#include "solvers/coorhit/coorhit.h"

#include "multiagent/product/whole.h"
#include "multiagent/rows.h"
#include "solve/autonomous.h"
#include "solvers/coorhit/cycles.h"
#include "solvers/coorhit/greedy.h"
#include "solvers/coorhit/search.h"
#include "solvers/coorhit/sweep.h"
#include "solvers/product/iteration.h"

/* Most small instances need less work than this, and less time than response would. */
enum { QUICK_WORK = 30000000, MAX_IDLE_PASSES = 3, MAX_SWEEPS = 50 };
static const double SMALL_PRODUCT_EDGES = 2e6, BYTES_PER_PRODUCT_EDGE = 64;

static void record_bound(const space_t *graph, answer_t *answer) {
    problem_t *problem = graph->problem;
    answer->coordinated_bound = most(answer->coordinated_bound, space_node(graph, 0)->lower);
    answer_raise_bound(problem, answer, answer->coordinated_bound);
    problem->budget.progress.value = least(answer->value.upper, space_node(graph, 0)->upper);
}

static double gap_of(space_t *graph, const answer_t *answer) {
    return least(space_upper(graph, 0), answer->value.upper) - answer->coordinated_bound;
}

static double allowed_gap(const space_t *graph, const answer_t *answer) {
    return EPSILON_SHARE * graph->problem->options->epsilon * answer->coordinated_bound;
}

static mssp_status run_passes(search_t *run, answer_t *answer, mssp_error *err) {
    space_t *graph = run->graph;
    double shrink = 4;
    for (int idle = 0; idle < MAX_IDLE_PASSES && !space_is_spent(graph);) {
        double gap = gap_of(graph, answer), allowed = allowed_gap(graph, answer);
        size_t size = graph->nodes.count + run->cyclic.count;
        if (gap <= allowed) {
            break;
        }
        double tolerance = most(gap / shrink, idle > 0 ? allowed / shrink : allowed);
        search_pass(run, tolerance, answer->value.upper - allowed / 2);
        if (run->met_cycle && !space_is_spent(graph)) {
            TRY(settle_cycles(graph, run->cyclic.at, (uint32_t)run->cyclic.count, tolerance, err));
        }
        record_bound(graph, answer);
        /* A pass that finds little that is new mostly repeats the last one, so the next aims lower.
         */
        size_t grown = graph->nodes.count + run->cyclic.count - size;
        shrink = grown > size / 2 ? most(shrink / 2, 4) : least(shrink * 4, 1000);
        idle = grown == 0 && gap_of(graph, answer) > 0.99 * gap ? idle + 1 : 0;
    }
    return space_failed(graph) ? FAIL_MEMORY(err) : MSSP_OK;
}

static void list_reached_rows(space_t *graph, row_list_t *rows) {
    const slots_t *slots = &graph->slots;
    uint32_t *states = POOL_NEW(&rows->memory, uint32_t, slots->count);
    uint32_t *choices = POOL_NEW(&rows->memory, uint32_t, slots->count);
    bool *seen = POOL_NEW(&rows->memory, bool, graph->nodes.count);
    VECTOR(uint32_t) pending = {0};
    if (space_node(graph, 0)->has_choice && !rows->memory.failed) {
        seen[0] = VECTOR_PUSH(&rows->memory, pending, 0);
    }
    while (pending.count > 0) {
        uint32_t number = pending.at[--pending.count];
        configurations_states(&graph->nodes, number, states);
        space_stored_choices(graph, number, states, choices);
        rows_add(rows, slots, states, choices);
        outcomes_t *outcomes = &graph->outcomes;
        outcomes_choose(outcomes, slots->mdp, choices);
        for (bool found = outcomes_first(outcomes); found; found = outcomes_next(outcomes)) {
            uint32_t next = configurations_find(&graph->nodes, outcomes->states);
            if (next != NONE && !seen[next] && space_node(graph, next)->has_choice) {
                seen[next] = VECTOR_PUSH(&rows->memory, pending, next);
            }
        }
    }
    pool_drop(&rows->memory, seen);
}

/* Response proves a bound for autonomous agents, which does not hold here. */
static mssp_status fall_back_on_response(problem_t *problem, answer_t *answer, mssp_error *err) {
    bool is_full = problem->budget.stopped == STOPPED_BY_MEMORY;
    problem->budget.stopped = is_full ? RUNNING : problem->budget.stopped;
    TRY(find_autonomous_profile(problem, answer, err));
    problem->budget.stopped = is_full ? STOPPED_BY_MEMORY : problem->budget.stopped;
    return MSSP_OK;
}

static bool is_finished(space_t *graph, const answer_t *answer) {
    return gap_of(graph, answer) <= allowed_gap(graph, answer) ||
           graph->problem->budget.stopped != RUNNING;
}

static size_t quota_after(const space_t *graph, double work) {
    return work < (double)(SIZE_MAX / 2) ? graph->work + (size_t)work : SIZE_MAX;
}

static mssp_status search_for(search_t *run, double work, answer_t *answer, mssp_error *err) {
    run->graph->quota = quota_after(run->graph, work);
    return run_passes(run, answer, err);
}

/* Releases the nodes first, since valuing the strategy needs as much memory again. */
static mssp_status offer_and_restart(search_t *run, bool is_unvalued, answer_t *answer,
                                     mssp_error *err) {
    space_t *graph = run->graph;
    row_list_t rows = {0};
    bool is_better = is_unvalued || space_upper(graph, 0) <= answer->value.upper * (1 + 1e-12);
    answer->work += graph->nodes.count;
    if (is_better) {
        list_reached_rows(graph, &rows);
    }
    run->cyclic.count = 0;
    mssp_status status = space_restart(graph, err);
    if (status == MSSP_OK && is_better) {
        return rows_offer(&rows, graph->problem, answer, err);
    }
    pool_release(&rows.memory);
    return status;
}

/* Returns the rise of the start's bound. */
static double sweep_once(sweeper_t *sweeps, uint32_t levels, answer_t *answer) {
    space_t *graph = sweeps->graph;
    double before = lattice_bound(&sweeps->table, graph->slots.start);
    /* What is left at each place adds up along a run, which shows once the gap is nearly closed. */
    sweep_lattice(sweeps, levels,
                  least(allowed_gap(graph, answer) / 4, gap_of(graph, answer) / 1000));
    double bound = lattice_bound(&sweeps->table, graph->slots.start);
    space_node(graph, 0)->lower = most(space_node(graph, 0)->lower, bound);
    record_bound(graph, answer);
    return bound - before;
}

/* The work allowed for extracting a strategy from the lattice. */
typedef struct {
    double work, final_work;
    size_t nodes;    /* of the last strategy */
    bool is_starved; /* it was cut short, and the gap is more its fault than the bound's */
} allowance_t;

/* Extracts a strategy about as good as a bound that is `shortfall` below the optimum deserves. More
 * work is no use to one that has stopped growing, and only goes round a slow cycle. */
static mssp_status follow_once(search_t *run, sweeper_t *sweeps, double shortfall,
                               allowance_t *grant, answer_t *answer, mssp_error *err) {
    space_t *graph = run->graph;
    double allowed = allowed_gap(graph, answer);
    graph->quota = quota_after(graph, grant->work + (shortfall < allowed ? grant->final_work : 0));
    TRY(follow_lattice(graph, most(shortfall, allowed) / 3, sweeps->slack, err));
    bool has_stalled = grant->is_starved && graph->nodes.count <= grant->nodes + grant->nodes / 8;
    bool wants_more = space_is_spent(graph) && !has_stalled;
    grant->nodes = graph->nodes.count;
    TRY(offer_and_restart(run, true, answer, err));
    grant->is_starved = wants_more && sweeper_slack(sweeps) < gap_of(graph, answer) / 4;
    grant->work *= grant->is_starved ? 3 : 1;
    return MSSP_OK;
}

/* Sweeps converge geometrically, so the last two rises tell how far the bound still is from the
 * optimum. The strategy in turn tells which levels need the next sweep. Sweeps end once a whole one
 * no longer pays, as on a slowly mixing model. */
static mssp_status sweep_and_follow(search_t *run, sweeper_t *sweeps, double sweep_work,
                                    answer_t *answer, mssp_error *err) {
    space_t *graph = run->graph;
    TRY(offer_and_restart(run, false, answer, err));
    graph->problem->budget.progress.phase = "sweep";
    TRY(sweeper_start(sweeps, err));
    uint32_t all_levels = sweeps->table.mdp.states, levels = all_levels;
    allowance_t grant = {.work = QUICK_WORK + sweep_work / 10, .final_work = 4 * sweep_work};
    double earlier = INFINITY;
    for (int done = 0; done < MAX_SWEEPS && !is_finished(graph, answer); done++) {
        double rise = sweep_once(sweeps, levels, answer);
        double shortfall = rise * (done == 0 ? 0.1 : rise < earlier ? rise / earlier : 1);
        TRY(follow_once(run, sweeps, shortfall, &grant, answer, err));
        bool has_paid = rise > gap_of(graph, answer) / MAX_SWEEPS;
        if (!has_paid && !grant.is_starved && levels == all_levels) {
            break;
        }
        levels = has_paid && !grant.is_starved
                     ? sweeper_loose_levels(sweeps, allowed_gap(graph, answer) / 4)
                     : all_levels;
        earlier = rise;
    }
    graph->problem->budget.progress.phase = "coorhit";
    return MSSP_OK;
}

/* Stiff cycles are where the search is weakest and policy iteration strongest. If that breaks down
 * too, the search still has bounds to give. */
static mssp_status try_whole_product(problem_t *problem, answer_t *answer, mssp_error *err) {
    product_size_t size = estimate_product(problem);
    double edges = size.edges + size.choices;
    if (edges > SMALL_PRODUCT_EDGES ||
        edges * BYTES_PER_PRODUCT_EDGE > (double)problem->budget.memory) {
        return MSSP_OK;
    }
    mssp_status status = solve_whole_product(problem, NULL, answer, err);
    return status == MSSP_ERR_NUMERIC ? MSSP_OK : status;
}

static mssp_status search_fully(search_t *run, sweeper_t *sweeps, answer_t *answer,
                                mssp_error *err) {
    space_t *graph = run->graph;
    TRY(search_for(run, QUICK_WORK, answer, err));
    TRY(is_finished(graph, answer) ? MSSP_OK : try_whole_product(graph->problem, answer, err));
    if (gap_of(graph, answer) <= allowed_gap(graph, answer)) {
        return MSSP_OK;
    }
    TRY(fall_back_on_response(graph->problem, answer, err));
    TRY(space_drop_dominated_choices(graph, err));
    double sweep_work = 0;
    TRY(sweeper_plan(sweeps, graph, &sweep_work, err));
    TRY(search_for(run, sweep_work / 32, answer, err));
    if (isfinite(sweep_work) && !is_finished(graph, answer)) {
        TRY(sweep_and_follow(run, sweeps, sweep_work, answer, err));
        TRY(search_for(run, INFINITY, answer, err));
    }
    return MSSP_OK;
}

mssp_status solve_coorhit(problem_t *problem, answer_t *answer, mssp_error *err) {
    if (problem->agents == 1) {
        return MSSP_OK;
    }
    space_t graph;
    search_t run = {.graph = &graph};
    sweeper_t sweeps = {0};
    mssp_status status = space_open(&graph, problem, &answer->baseline, err);
    if (status == MSSP_OK) {
        status = search_fully(&run, &sweeps, answer, err);
    }
    graph.swept = NULL;
    pool_release(&sweeps.table.memory);
    if (status == MSSP_OK) {
        status = offer_and_restart(&run, false, answer, err);
    }
    space_close(&graph);
    return status;
}

mssp_status raise_coordinated_bound(problem_t *problem, answer_t *answer, size_t quota,
                                    mssp_error *err) {
    size_t edges = 0;
    for (uint32_t t = 0; t < problem->team_count; t++) {
        edges += problem->teams[t].mdp.edges;
    }
    if (edges * space_length(problem, &answer->baseline) > quota ||
        problem->budget.stopped != RUNNING) {
        return MSSP_OK;
    }
    space_t graph;
    search_t run = {.graph = &graph};
    mssp_status status = space_open(&graph, problem, &answer->baseline, err);
    graph.quota = quota;
    if (status == MSSP_OK) {
        status = run_passes(&run, answer, err);
    }
    space_close(&graph);
    return status;
}
