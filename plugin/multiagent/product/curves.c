#include "multiagent/product/curves.h"

#include "agent/pass/floor.h"
#include "objective/tail.h"

/* Lengths count typical moves. */
enum { MAX_LENGTH = 2048, MAX_ENTRIES = 1 << 26 };

uint32_t affordable_length(const problem_t *problem, size_t wanted, size_t rows) {
    size_t entries = MIN(MAX_ENTRIES, problem->budget->memory / 2 / sizeof(double));
    size_t length = MIN(MIN(wanted, MAX_LENGTH * (size_t)problem->ticks_per_move), entries / rows);
    return (uint32_t)MAX((length + CURVE_CHUNK - 1) / CURVE_CHUNK, 1) * CURVE_CHUNK;
}

static void count_chunk(quorum_t quorum, const double *const *rows, uint32_t count, uint32_t step,
                        double *late) {
    tally_t tally;
    for (uint32_t t = 0; t < CURVE_CHUNK; t++) {
        tally_start(&tally, quorum);
        for (uint32_t slot = 0; slot < count; slot++) {
            tally_add(&tally, slot, rows[slot][step + t], 1);
        }
        late[t] = tally_late(&tally);
    }
}

double sum_joint_curve(quorum_t quorum, const double *const *rows, uint32_t count, uint32_t first,
                       uint32_t length, double negligible, double *last) {
    uint32_t step = (uint32_t)MIN(first, length - CURVE_CHUNK);
    double sum = step;
    *last = 1;
    for (; step + CURVE_CHUNK <= length && *last > negligible; step += CURVE_CHUNK) {
        double term[CURVE_CHUNK];
        if (quorum.needed == 1) {
            tally_chunk(rows, count, step, term);
        } else {
            count_chunk(quorum, rows, count, step, term);
        }
        sum +=
            (term[0] + term[1]) + (term[2] + term[3]) + ((term[4] + term[5]) + (term[6] + term[7]));
        *last = term[CURVE_CHUNK - 1];
    }
    return sum;
}

static uint32_t distance_after(const mdp_t *mdp, uint32_t choice) {
    size_t distance = mdp->arrive[choice] > 0 ? 0 : NONE;
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        distance = MIN(distance, mdp->distance[mdp->successor[e]]);
    }
    return (uint32_t)distance;
}

void fill_choice_curve(const curves_t *curves, uint32_t choice) {
    const mdp_t *mdp = curves->mdp;
    size_t length = curves->length, first = curves->of_choice[choice].ones;
    double *row = curves->of_choice[choice].from_end;
    for (double *one = row - MIN(mdp_duration(mdp, choice), length); one < row + first; one++) {
        *one = 1;
    }
    for (uint32_t e = mdp->first_edge[choice]; e < mdp->first_edge[choice + 1]; e++) {
        const double *after = curves->of_state + mdp->successor[e] * length;
        for (size_t t = first; t < length; t++) {
            row[t] += mdp->probability[e] * after[t];
        }
    }
    for (size_t t = first; t < length; t++) {
        row[t] = row[t] > LEAST_TABLE_CHANCE ? row[t] : 0;
    }
    curves->of_choice[choice].is_filled = true;
}

curves_t curves_build(pool_t *owner, const mdp_t *mdp, const uint32_t *rule, uint32_t length,
                      budget_t *budget) {
    curves_t curves = {
        .mdp = mdp, .length = length, .of_state = survival_table(owner, mdp, rule, length, budget)};
    if (rule && !mdp->duration) {
        return curves;
    }
    size_t entries = 0;
    for (uint32_t c = 0; c < mdp->choices; c++) {
        entries += MIN(mdp_duration(mdp, c), length) + length;
    }
    double *values = POOL_NEW(owner, double, entries);
    curves.of_choice = POOL_NEW(owner, choice_curve_t, mdp->choices);
    for (uint32_t s = 0; s < mdp->states && !owner->failed; s++) {
        for (uint32_t c = mdp->first_choice[s]; c < mdp->first_choice[s + 1]; c++) {
            size_t duration = mdp_duration(mdp, c);
            size_t ones = MIN(MAX(mdp->distance[s], duration) - duration, length);
            values += MIN(duration, length);
            curves.of_choice[c] =
                (choice_curve_t){values, distance_after(mdp, c), (uint32_t)ones, false};
            values += length;
        }
    }
    return curves;
}

rule_curves_t rule_curves_build(pool_t *owner, const mdp_t *mdp, const uint32_t *choice,
                                const double *steps, uint32_t length, budget_t *budget) {
    rule_curves_t curves = {curves_build(owner, mdp, choice, length, budget), steps, 0};
    for (uint32_t s = 0; s < mdp->states; s++) {
        curves.longest = isinf(steps[s]) ? curves.longest : MAX(curves.longest, steps[s]);
    }
    return curves;
}

/* An agent that arrives surely stays among states from which it does, so whatever has survived the
 * last term needs at most that agent's `longest` more steps, or is still in its first move. */
mssp_interval value_under_rules(const slots_t *slots, const rule_curves_t *const *rules,
                                const uint32_t *states, const double **rows) {
    quorum_t quorum = quorum_at(slots, states);
    waits_t from_here = waits_start(quorum), from_anywhere = from_here;
    size_t first = NONE;
    for (uint32_t i = 0; i < slots->count; i++) {
        double steps = steps_from_position(rules[i], states[i]);
        rows[i] = curve_of_position(&rules[i]->survival, states[i]);
        first = MIN(first, distance_of_position(&rules[i]->survival, states[i]));
        waits_add(&from_here, i, steps, 1);
        waits_add(&from_anywhere, i, MAX(steps, rules[i]->longest), 1);
    }
    double at_most = waits_joint(&from_here), longest = waits_joint(&from_anywhere), last = 0;
    if (isinf(at_most)) {
        return (mssp_interval){INFINITY, INFINITY};
    }
    double sum = sum_joint_curve(quorum, rows, slots->count, (uint32_t)first,
                                 rules[0]->survival.length, 1e-14 / longest, &last);
    return (mssp_interval){MIN(sum, at_most), MIN(sum + last * longest, at_most)};
}
