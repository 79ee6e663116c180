#include "multiagent/product/curves.h"

#include "agent/floor.h"

enum { MAX_LENGTH = 2048, MAX_ENTRIES = 1 << 26 };

uint32_t affordable_length(size_t wanted, size_t rows, size_t memory) {
    size_t entries = fewer(MAX_ENTRIES, memory / 2 / sizeof(double));
    size_t length = fewer(fewer(wanted, MAX_LENGTH), entries / rows);
    return (uint32_t)more((length + CURVE_CHUNK - 1) / CURVE_CHUNK, 1) * CURVE_CHUNK;
}

double sum_of_products(const double *const *rows, uint32_t count, uint32_t first, uint32_t length,
                       double negligible, double *last) {
    uint32_t step = (uint32_t)fewer(first, length - CURVE_CHUNK);
    double sum = step;
    *last = 1;
    for (; step + CURVE_CHUNK <= length && *last > negligible; step += CURVE_CHUNK) {
        double term[CURVE_CHUNK];
        multiply_chunk(rows, count, step, term);
        sum +=
            (term[0] + term[1]) + (term[2] + term[3]) + ((term[4] + term[5]) + (term[6] + term[7]));
        *last = term[CURVE_CHUNK - 1];
    }
    return sum;
}

rule_curves_t rule_curves_build(pool_t *owner, const mdp_t *mdp, const uint32_t *choice,
                                const double *steps, uint32_t length) {
    rule_curves_t curves = {mdp, length, survival_table(owner, mdp, choice, length), steps, 0};
    for (uint32_t s = 0; s < mdp->states; s++) {
        curves.longest = isinf(steps[s]) ? curves.longest : most(curves.longest, steps[s]);
    }
    return curves;
}

/* An agent that arrives surely stays among states from which it does, so whatever has survived the
 * last term needs at most that agent's `longest` more steps. */
mssp_interval value_under_rules(const rule_curves_t *const *rules, const uint32_t *states,
                                uint32_t slots, const double **rows) {
    double alone = INFINITY, longest = INFINITY;
    size_t first = NONE;
    for (uint32_t i = 0; i < slots; i++) {
        double steps = rules[i]->steps[states[i]];
        rows[i] = rules[i]->survival + (size_t)states[i] * rules[i]->length;
        first = fewer(first, rules[i]->mdp->distance[states[i]]);
        alone = least(alone, steps);
        longest = isinf(steps) ? longest : least(longest, rules[i]->longest);
    }
    if (isinf(alone)) {
        return (mssp_interval){INFINITY, INFINITY};
    }
    double last = 0;
    double sum =
        sum_of_products(rows, slots, (uint32_t)first, rules[0]->length, 1e-14 / longest, &last);
    return (mssp_interval){least(sum, alone), least(sum + last * longest, alone)};
}
