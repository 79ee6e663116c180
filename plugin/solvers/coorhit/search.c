/* Depth-first branch and bound on intervals.
 *
 * A node is entered with a tolerance and a limit, and left once its bounds are within the one or
 * its lower bound has passed the other. Each joint choice is refined until its lower bound clears
 * the bar that these set, by refining its likeliest outcomes first. Unlikely outcomes get wider
 * tolerances, so stragglers and long delays are explored only as far as they can matter.
 *
 * Unlike iLAO*, which walks the whole best strategy again after each expansion, this touches a node
 * about once a pass. The price is that it cannot settle cycles, which it leaves to cycles.c. */
#include "solvers/coorhit/search.h"

#include <stdlib.h>

typedef struct frame {
    uint32_t node;
    double tolerance, limit;
    double lowest; /* over the joint choices that are done */
    bool blocked;  /* whether a cycle kept one of them below the bar */
    menu_t card;

    bool has_step, step_blocked;
    expansion_t step; /* the joint choice in hand */
    double upper, root_sum;
    size_t cursor;
} frame_t;

static double bar_of(const search_t *run, const frame_t *top) {
    double upper = space_node(run->graph, top->node)->upper;
    return least((top->has_step ? least(upper, top->upper) : upper) - top->tolerance, top->limit);
}

static void enter(search_t *run, uint32_t number, double tolerance, double limit) {
    space_t *graph = run->graph;
    if (run->depth == run->frames.count &&
        !VECTOR_PUSH(&graph->memory, run->frames, (frame_t){0})) {
        return;
    }
    frame_t *top = &run->frames.at[run->depth];
    if (menu_open(graph, &top->card, number)) {
        run->depth++;
        top->node = number;
        top->tolerance = most(tolerance, 1e-14 * space_upper(graph, number));
        top->limit = limit;
        top->lowest = INFINITY;
        top->blocked = top->has_step = false;
        space_node(graph, number)->is_busy = true;
    }
}

static void leave(search_t *run, const frame_t *top) {
    node_t *place = space_node(run->graph, top->node);
    if (!space_failed(run->graph)) {
        place->lower =
            most(place->lower, least(least(top->lowest, menu_bound(&top->card)), place->upper));
    }
    run->depth--;
    if (!top->blocked || place->lower >= place->upper - top->tolerance) {
        place->is_busy = false;
        return;
    }
    run->met_cycle = true;
    if (!place->is_cyclic) {
        place->is_cyclic = VECTOR_PUSH(&run->graph->memory, run->cyclic, top->node);
    }
}

static void refresh_all(space_t *graph, frame_t *top) {
    top->step.lower = top->upper = top->step.steps;
    for (size_t i = 0; i < top->step.branches.count; i++) {
        branch_t *next = &top->step.branches.at[i];
        next->upper = space_upper(graph, next->node);
        next->lower = space_node(graph, next->node)->lower;
        top->step.lower += next->probability * next->lower;
        top->upper += next->probability * next->upper;
    }
    space_offer(graph, top->node, top->card.choices, top->upper);
}

static int compare_stakes(const void *left, const void *right) {
    const branch_t *a = left, *b = right;
    double first = a->probability * (a->upper - a->lower);
    double second = b->probability * (b->upper - b->lower);
    return first != second ? (first < second) - (first > second)
                           : (a->node > b->node) - (a->node < b->node);
}

static void take_step(space_t *graph, frame_t *top) {
    refresh_all(graph, top);
    if (top->step.branches.count > 1) {
        qsort(top->step.branches.at, top->step.branches.count, sizeof(branch_t), compare_stakes);
    }
    top->root_sum = 0;
    for (size_t i = 0; i < top->step.branches.count; i++) {
        top->root_sum += sqrt(top->step.branches.at[i].probability);
    }
    top->cursor = 0;
    top->has_step = true;
    top->step_blocked = false;
}

/* A choice whose outcomes are already known to be poor goes back, so that a better one sets the bar
 * first. False if no choice below the bar is left. */
static bool choose_step(search_t *run, frame_t *top) {
    space_t *graph = run->graph;
    menu_t *card = &top->card;
    double bar = bar_of(run, top);
    while (menu_serve(graph, card, bar)) {
        double screened =
            card->dishes.at[card->served].is_priced ? 0 : space_screen(graph, card->choices);
        if (screened >= bar) {
            top->lowest = least(top->lowest, screened);
        } else if (screened > menu_bound(card) + top->tolerance / 4) {
            menu_return(graph, card, screened);
        } else if (!space_expand(graph, top->node, card->choices, &top->step)) {
            top->lowest = least(top->lowest, card->bound);
        } else if (top->step.lower >= bar) {
            top->lowest = least(top->lowest, top->step.lower);
        } else if (!card->dishes.at[card->served].is_priced &&
                   top->step.lower > menu_bound(card) + top->tolerance / 4) {
            menu_return(graph, card, top->step.lower);
        } else {
            take_step(graph, top);
            return true;
        }
    }
    return false;
}

static void finish_step(search_t *run, frame_t *top) {
    refresh_all(run->graph, top);
    top->has_step = false;
    top->lowest = least(top->lowest, top->step.lower);
    if (top->step_blocked && top->step.lower < bar_of(run, top)) {
        /* The node cannot be settled in this pass, so worse choices need no refuting yet. */
        top->blocked = true;
        top->limit = top->step.lower;
    }
}

/* Refines the outcome at the cursor, or on coming back from it moves on. */
static void advance_step(search_t *run, frame_t *top, bool is_back) {
    if (top->cursor == top->step.branches.count) {
        finish_step(run, top);
        return;
    }
    branch_t *next = &top->step.branches.at[top->cursor];
    const node_t *place = space_node(run->graph, next->node);
    top->step.lower += next->probability * (place->lower - next->lower);
    top->upper += next->probability * (place->upper - next->upper);
    next->lower = place->lower;
    next->upper = place->upper;
    double missing = bar_of(run, top) - top->step.lower;
    if (missing <= 0 || space_is_spent(run->graph)) {
        finish_step(run, top);
        return;
    }
    /* Weighted by their probabilities, these tolerances add up to the node's own. */
    double tolerance = top->tolerance / (sqrt(next->probability) * top->root_sum);
    bool is_wide = next->upper - next->lower > most(tolerance, 2e-14 * next->upper);
    if (is_wide && !is_back && !place->is_busy) {
        enter(run, next->node, tolerance, next->lower + missing / next->probability);
        return;
    }
    top->step_blocked |= is_wide && place->is_busy;
    top->cursor++;
}

static void begin_pass(search_t *run) {
    for (size_t i = 0; i < run->cyclic.count; i++) {
        space_node(run->graph, run->cyclic.at[i])->is_busy = false;
    }
    run->met_cycle = false;
}

void search_pass(search_t *run, double tolerance, double limit) {
    begin_pass(run);
    enter(run, 0, tolerance, limit);
    for (bool is_back = false; run->depth > 0;) {
        frame_t *top = &run->frames.at[run->depth - 1];
        bool is_done = false;
        if (top->has_step) {
            advance_step(run, top, is_back);
        } else if (!choose_step(run, top)) {
            leave(run, top);
            is_done = true;
        }
        is_back = is_done;
    }
}
