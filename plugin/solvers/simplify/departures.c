/* A change drops the decisions from `first` up to `end`, which share a plan and a state. Unless its
 * `choice` is NONE, that becomes the rule's choice in the state. */
#include "solvers/simplify/departures.h"

#include "solvers/simplify/changes.h"
#include "solvers/simplify/decisions.h"
#include "solvers/simplify/edit.h"

typedef struct {
    pool_t memory;
    mssp_strategy *original;
    decisions_t decisions;
    changes_t changes;
} draft_t;

typedef VECTOR(mssp_departure) departures_t;

static uint32_t rule_choice(const edit_t *edit, const decision_t *decision) {
    const edited_plan_t *edited = &edit->plans[decision->plan];
    const uint32_t *rule = edit->original->rules.at[edited->plan.rule].choices;
    return (edited->own_rule ? edited->own_rule : rule)[decision->state];
}

/* An agent follows its rule at scattered times. As departures they should form one range. */
static uint32_t first_tick(const decisions_t *decisions, size_t i) {
    const decision_t *now = &decisions->at[i], *before = &decisions->at[i > 0 ? i - 1 : 0];
    bool goes_on =
        i > 0 && same_plan_and_state(before, now) && !before->is_departure && !now->is_departure;
    return goes_on ? before->time + 1 : now->time;
}

/* The decisions from each i up to dropped_until[i] are left out. */
static void write_departures(edit_t *edit, const decisions_t *decisions,
                             const size_t *dropped_until) {
    departures_t kept = {0};
    for (size_t i = 0, until = 0; i < decisions->count; i++) {
        const decision_t *decision = &decisions->at[i];
        kept = i > 0 && decision->plan == decision[-1].plan ? kept : (departures_t){0};
        until = MAX(until, dropped_until[i]);
        bool departs = i >= until && decision->choice != rule_choice(edit, decision);
        for (uint32_t t = first_tick(decisions, i); departs && t <= decision->time; t++) {
            (void)VECTOR_PUSH(&edit->memory, kept,
                              (mssp_departure){t, decision->state, decision->choice});
        }
        edit->plans[decision->plan].plan.departure_count = kept.count;
        edit->plans[decision->plan].plan.departures = kept.at;
    }
}

static mssp_status apply_to_decisions(void *context, const changes_t *changes, mssp_strategy **out,
                                      mssp_error *err) {
    const draft_t *draft = context;
    edit_t edit = edit_begin(draft->original);
    size_t *dropped_until = POOL_NEW(&edit.memory, size_t, draft->decisions.count);
    /* Of two choices for one state, the less risky is set last. */
    for (size_t i = changes->count; i-- > 0 && !edit.memory.failed;) {
        const change_t *change = &changes->at[i];
        if (!change->is_made) {
            continue;
        }
        const decision_t *first = &draft->decisions.at[change->first];
        dropped_until[change->first] = MAX(dropped_until[change->first], change->end);
        if (change->choice != NONE && edit_rule(&edit, first->plan)) {
            edit.plans[first->plan].own_rule[first->state] = change->choice;
        }
    }
    if (!edit.memory.failed) {
        write_departures(&edit, &draft->decisions, dropped_until);
    }
    return edit_finish(&edit, out, err);
}

static void add_change(draft_t *draft, double risk, size_t first, size_t end, uint32_t choice) {
    (void)VECTOR_PUSH(&draft->memory, draft->changes, (change_t){risk, first, end, choice, false});
}

static double weight_of_other_choices(const draft_t *draft, size_t first, size_t end,
                                      uint32_t choice) {
    double sum = 0;
    for (size_t i = first; i < end; i++) {
        sum += draft->decisions.at[i].choice != choice ? draft->decisions.at[i].weight : 0;
    }
    return sum;
}

static bool continues_range(const decision_t *decision) {
    return decision[-1].choice == decision->choice && decision[-1].time + 1 == decision->time;
}

/* Each of these is given the decisions of one plan in one state. */
typedef void propose_t(draft_t *draft, size_t first, size_t end);

static void propose_one_choice(draft_t *draft, size_t first, size_t end) {
    const decision_t *at = draft->decisions.at;
    bool departs = false;
    for (size_t i = first; i < end; i++) {
        departs |= at[i].is_departure;
    }
    for (size_t i = first; departs && i < end; i++) {
        size_t earliest = first;
        while (at[earliest].choice != at[i].choice) {
            earliest++;
        }
        if (earliest == i) {
            add_change(draft, weight_of_other_choices(draft, first, end, at[i].choice), first, end,
                       at[i].choice);
        }
    }
}

/* Whether the plan would have fewer ranges with `choice` as its rule from `last` on, or as many and
 * an earlier end. */
static bool saves_ranges(const draft_t *draft, size_t first, size_t last, uint32_t choice) {
    const decision_t *at = draft->decisions.at;
    size_t before = 0, after = 0;
    for (size_t i = first; i <= last; i++) {
        bool is_new_choice = i == first || at[i - 1].choice != at[i].choice;
        bool begins = is_new_choice || (at[i].is_departure && !continues_range(&at[i]));
        before += begins && at[i].is_departure;
        after += begins && at[i].choice != choice;
    }
    return after <= before;
}

static void propose_last_for_ever(draft_t *draft, size_t first, size_t end) {
    const decision_t *at = draft->decisions.at;
    size_t last = end - 1;
    while (last > first && !at[last].is_departure) {
        last--;
    }
    if (at[last].is_departure && saves_ranges(draft, first, last, at[last].choice)) {
        add_change(draft, weight_of_other_choices(draft, last, end, at[last].choice), last, end,
                   at[last].choice);
    }
}

static void propose_cuts(draft_t *draft, size_t first, size_t end, bool only_whole_ranges) {
    const decision_t *at = draft->decisions.at;
    double risk = 0;
    for (size_t i = end; i-- > first;) {
        bool begins_range = i == first || !continues_range(&at[i]);
        risk += at[i].weight;
        if (begins_range || (!only_whole_ranges && at[i - 1].weight > 0)) {
            add_change(draft, risk, i, end, NONE);
        }
        end = begins_range ? i : end;
        risk = begins_range ? 0 : risk;
    }
}

static void propose_whole_ranges(draft_t *draft, size_t first, size_t end) {
    propose_cuts(draft, first, end, true);
}

static void propose_ends_of_ranges(draft_t *draft, size_t first, size_t end) {
    propose_cuts(draft, first, end, false);
}

static mssp_status try_proposals(simplifier_t *simplifier, propose_t *propose, bool only_departures,
                                 mssp_error *err) {
    CLOSED_BY(strategy_let_go) mssp_strategy *original = mssp_strategy_retain(simplifier->strategy);
    draft_t draft = {.original = original};
    RELEASE_ON_RETURN(draft.memory);
    const decisions_t *decisions = &draft.decisions;
    TRY(list_decisions(&draft.memory, simplifier->problem, original, only_departures,
                       &draft.decisions, err));
    for (size_t first = 0, end = 1; end <= decisions->count; end++) {
        if (end == decisions->count ||
            !same_plan_and_state(&decisions->at[first], &decisions->at[end])) {
            propose(&draft, first, end);
            first = end;
        }
    }
    TRY(draft.memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    return try_changes(simplifier, &draft.changes, apply_to_decisions, &draft, err);
}

mssp_status keep_one_choice_per_state(simplifier_t *simplifier, mssp_error *err) {
    return try_proposals(simplifier, propose_one_choice, false, err);
}

mssp_status keep_last_departures_for_ever(simplifier_t *simplifier, mssp_error *err) {
    return try_proposals(simplifier, propose_last_for_ever, false, err);
}

mssp_status drop_departure_ranges(simplifier_t *simplifier, mssp_error *err) {
    return try_proposals(simplifier, propose_whole_ranges, true, err);
}

mssp_status shorten_departure_ranges(simplifier_t *simplifier, mssp_error *err) {
    return try_proposals(simplifier, propose_ends_of_ranges, true, err);
}
