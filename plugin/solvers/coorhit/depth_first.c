/* Depth-first branch and bound on intervals.
 *
 * A node is entered with a tolerance and a limit. It is finished once its bounds are within the
 * tolerance, or its lower bound passes the limit, above which the parent has no use for it. So a
 * joint choice matters only while its lower bound is below the cutoff: the lesser of the limit
 * and the node's upper bound minus the tolerance. Each such choice is refined, by entering its
 * successors, until its lower bound reaches the cutoff. Unlikely successors get wider
 * tolerances, so rare delays are explored only as far as they can matter.
 *
 * Unlike iLAO*, which walks the whole best strategy again after each expansion, this touches a
 * node about once a pass. The price is that it cannot enter a successor that is still open. It
 * lists the nodes that are blocked by such a cycle, for cycles.c. */
#include "solvers/coorhit/depth_first.h"

#include <stdlib.h>

#include "support/tolerances.h"

/* A joint choice goes back into the queue only if another looks better by this share of the
 * tolerance. Near ties are not worth expanding twice. */
static const double REORDER_SHARE = 0.25;

/* A node on the current path. The stack is explicit because paths can be very long. */
typedef struct frame {
    uint32_t node;
    double tolerance, limit;
    double lowest;   /* the least lower bound of the finished joint choices */
    bool is_blocked; /* whether a cycle kept one of them below the cutoff */
    candidates_t candidates;

    /* The joint choice that is being refined, if there is one. */
    bool has_choice, choice_is_blocked;
    expansion_t expansion;
    double upper;
    double root_sum; /* of the square roots of its branches' probabilities */
    size_t cursor;   /* the next branch to refine */
} frame_t;

static double cutoff_of(const depth_first_t *pass, const frame_t *frame) {
    double upper = search_node(pass->search, frame->node)->upper;
    return MIN((frame->has_choice ? MIN(upper, frame->upper) : upper) - frame->tolerance,
               frame->limit);
}

static void enter(depth_first_t *pass, uint32_t number, double tolerance, double limit) {
    search_t *search = pass->search;
    if (pass->depth == pass->frames.count &&
        !VECTOR_PUSH(&search->memory, pass->frames, (frame_t){0})) {
        return;
    }
    frame_t *frame = &pass->frames.at[pass->depth];
    if (candidates_open(search, &frame->candidates, number)) {
        pass->depth++;
        frame->node = number;
        frame->tolerance = MAX(tolerance, NEGLIGIBLE_SHARE * search_upper(search, number));
        frame->limit = limit;
        frame->lowest = INFINITY;
        frame->is_blocked = frame->has_choice = false;
        search_node(search, number)->is_open = true;
    }
}

/* Completes the node's backup. If a cycle kept its bounds apart, it stays open for the rest of
 * the pass. */
static void leave(depth_first_t *pass, const frame_t *frame) {
    node_t *node = search_node(pass->search, frame->node);
    if (!search_failed(pass->search)) {
        node->lower = MAX(node->lower, MIN(MIN(frame->lowest, candidates_bound(&frame->candidates)),
                                           node->upper));
    }
    pass->depth--;
    if (!frame->is_blocked || node->lower >= node->upper - frame->tolerance) {
        node->is_open = false;
        return;
    }
    pass->met_cycle = true;
    if (!node->is_cyclic) {
        node->is_cyclic = VECTOR_PUSH(&pass->search->memory, pass->search->cyclic, frame->node);
    }
}

/* Recomputes the joint choice's bounds from those of its successors, and offers it to the node. */
static void refresh_branches(search_t *search, frame_t *frame) {
    frame->expansion.lower = frame->upper = frame->expansion.steps;
    for (size_t i = 0; i < frame->expansion.branches.count; i++) {
        branch_t *next = &frame->expansion.branches.at[i];
        next->upper = search_upper(search, next->node);
        next->lower = search_node(search, next->node)->lower;
        frame->expansion.lower += next->probability * next->lower;
        frame->upper += next->probability * next->upper;
    }
    search_offer(search, frame->node, frame->candidates.choices, frame->upper);
}

/* The branch that adds most to the gap comes first. */
static int compare_weighted_gaps(const void *left, const void *right) {
    const branch_t *a = left, *b = right;
    double first = a->probability * (a->upper - a->lower);
    double second = b->probability * (b->upper - b->lower);
    return first != second ? (first < second) - (first > second)
                           : (a->node > b->node) - (a->node < b->node);
}

static void begin_choice(search_t *search, frame_t *frame) {
    refresh_branches(search, frame);
    if (frame->expansion.branches.count > 1) {
        qsort(frame->expansion.branches.at, frame->expansion.branches.count, sizeof(branch_t),
              compare_weighted_gaps);
    }
    frame->root_sum = 0;
    for (size_t i = 0; i < frame->expansion.branches.count; i++) {
        frame->root_sum += sqrt(frame->expansion.branches.at[i].probability);
    }
    frame->cursor = 0;
    frame->has_choice = true;
    frame->choice_is_blocked = false;
}

/* Begins the next joint choice below the cutoff; false if none is left. Each passes three lower
 * bounds of rising cost: from the floors, from the value array, and from its successors' nodes.
 * One that then looks worse than the next goes back, so that the better one lowers the cutoff
 * first. */
static bool select_choice(depth_first_t *pass, frame_t *frame) {
    search_t *search = pass->search;
    candidates_t *candidates = &frame->candidates;
    double cutoff = cutoff_of(pass, frame);
    while (next_candidate(search, candidates, cutoff)) {
        double swept_bound = candidates->partial_choices.at[candidates->current].is_evaluated
                                 ? 0
                                 : swept_choice_bound(search, candidates->choices);
        if (swept_bound >= cutoff) {
            frame->lowest = MIN(frame->lowest, swept_bound);
        } else if (swept_bound > candidates_bound(candidates) + REORDER_SHARE * frame->tolerance) {
            candidates_put_back(search, candidates, swept_bound);
        } else if (!search_expand(search, frame->node, candidates->choices, &frame->expansion)) {
            frame->lowest = MIN(frame->lowest, candidates->bound);
        } else if (frame->expansion.lower >= cutoff) {
            frame->lowest = MIN(frame->lowest, frame->expansion.lower);
        } else if (!candidates->partial_choices.at[candidates->current].is_evaluated &&
                   frame->expansion.lower >
                       candidates_bound(candidates) + REORDER_SHARE * frame->tolerance) {
            candidates_put_back(search, candidates, frame->expansion.lower);
        } else {
            begin_choice(search, frame);
            return true;
        }
    }
    return false;
}

static void finish_choice(depth_first_t *pass, frame_t *frame) {
    refresh_branches(pass->search, frame);
    frame->has_choice = false;
    frame->lowest = MIN(frame->lowest, frame->expansion.lower);
    if (frame->choice_is_blocked && frame->expansion.lower < cutoff_of(pass, frame)) {
        /* The node cannot be settled in this pass, so worse choices need no refuting yet. */
        frame->is_blocked = true;
        frame->limit = frame->expansion.lower;
    }
}

/* Enters the successor at the cursor if its bounds are too wide. Moves on if they are not, or if
 * the pass has just returned from it. */
static void refine_next_branch(depth_first_t *pass, frame_t *frame, bool has_returned) {
    if (frame->cursor == frame->expansion.branches.count) {
        finish_choice(pass, frame);
        return;
    }
    branch_t *next = &frame->expansion.branches.at[frame->cursor];
    const node_t *node = search_node(pass->search, next->node);
    frame->expansion.lower += next->probability * (node->lower - next->lower);
    frame->upper += next->probability * (node->upper - next->upper);
    next->lower = node->lower;
    next->upper = node->upper;
    double missing = cutoff_of(pass, frame) - frame->expansion.lower;
    if (missing <= 0 || search_is_spent(pass->search)) {
        finish_choice(pass, frame);
        return;
    }
    /* Weighted by their probabilities, these tolerances add up to the node's own. */
    double tolerance = frame->tolerance / (sqrt(next->probability) * frame->root_sum);
    bool is_wide = next->upper - next->lower > MAX(tolerance, 2 * NEGLIGIBLE_SHARE * next->upper);
    if (is_wide && !has_returned && !node->is_open) {
        enter(pass, next->node, tolerance, next->lower + missing / next->probability);
        return;
    }
    frame->choice_is_blocked |= is_wide && node->is_open;
    frame->cursor++;
}

static void begin_pass(depth_first_t *pass) {
    for (size_t i = 0; i < pass->search->cyclic.count; i++) {
        search_node(pass->search, pass->search->cyclic.at[i])->is_open = false;
    }
    pass->met_cycle = false;
}

void depth_first_pass(depth_first_t *pass, double tolerance, double limit) {
    begin_pass(pass);
    enter(pass, 0, tolerance, limit);
    for (bool has_returned = false; pass->depth > 0;) {
        frame_t *frame = &pass->frames.at[pass->depth - 1];
        bool is_done = false;
        if (frame->has_choice) {
            refine_next_branch(pass, frame, has_returned);
        } else if (!select_choice(pass, frame)) {
            leave(pass, frame);
            is_done = true;
        }
        has_returned = is_done;
    }
}
