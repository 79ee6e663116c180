#include "agent/pass/decay.h"

/* Each tick may have rounded a ratio, and a series divides by 1 less the ratio. */
static const double RATIO_MARGIN = 1e-11;

enum { MAX_ENTRIES = 1 << 24 };

decay_t decay_new(pool_t *owner, const mdp_t *mdp, const double *rule_value,
                  const budget_t *budget) {
    size_t entries = (size_t)mdp->longest_duration * mdp->states;
    bool fits = entries <= MAX(MIN(MAX_ENTRIES, budget->memory / 4 / sizeof(double)), mdp->states);
    return (decay_t){mdp, rule_value, fits ? POOL_NEW(owner, double, entries) : NULL, 0, NO_LOSSES};
}

void decay_watch(decay_t *decay, const backward_t *pass, uint32_t end) {
    uint32_t states = decay->mdp->states;
    span_t span = backward_span(pass);
    for (uint32_t t = span.begin; decay->earlier && t < span.end; t++) {
        size_t back = end - t;
        for (uint32_t s = 0; back < decay->mdp->longest_duration && s < states; s++) {
            double *earlier = &decay->earlier[back * states + s], now = backward_value(pass, s, t);
            if (*earlier > 0 && !(decay->rule_value && isinf(decay->rule_value[s]))) {
                double ratio = now / *earlier;
                decay->losses =
                    join_losses(decay->losses, (mssp_interval){1 - ratio * (1 + RATIO_MARGIN),
                                                               1 - ratio * (1 - RATIO_MARGIN)});
            }
            *earlier = now;
        }
    }
}

mssp_interval decay_end_block(decay_t *decay, uint32_t end) {
    mssp_interval losses = decay->losses;
    bool is_known = losses.lower <= losses.upper &&
                    MIN(decay->last_end, end - decay->last_end) >= decay->mdp->longest_duration;
    decay->last_end = end;
    decay->losses = NO_LOSSES;
    return is_known ? (mssp_interval){MAX(losses.lower, 0), losses.upper} : UNKNOWN_LOSS;
}
