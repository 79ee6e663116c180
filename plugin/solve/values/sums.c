#include "solve/values/sums.h"

#include "agent/pass/decay.h"
#include "objective/tail.h"
#include "objective/tally.h"

/* Blocks of time double. Comparing their ends is tight only if their length is a multiple of the
 * model's period, so the first is a multiple of every period up to 6. */
enum { FIRST_BLOCK = 120 };

/* Sums end when they are accurate. A model counts as slow once the time is long, also beside the
 * longest way to a target. Less is then asked, and the work is limited. */
static const double WANTED_ERROR = 1e-12, SLOW_ERROR = 1e-9, SLOW_WORK = 2.5e8;
enum { SLOW_TIME = 4096, SLOW_WAYS = 32 };

backward_t *pass_everywhere(problem_t *problem, uint32_t horizon) {
    return backward_new(&problem->memory, &problem->teams->quotient.mdp, horizon, FROM_EVERY_STATE,
                        problem->budget);
}

double joint_of_like_agents(const problem_t *problem, double survival) {
    tally_t tally;
    tally_start(&tally, problem->objective.quorum);
    tally_add(&tally, 0, survival, problem->agents);
    return tally_late(&tally);
}

void add_terms(const problem_t *problem, const backward_t *pass, double end, double *sums) {
    const mdp_t *mdp = &problem->teams->quotient.mdp;
    span_t span = backward_span(pass);
    for (uint32_t s = 0; s < mdp->states; s++) {
        double sum = 0, term = 1;
        for (uint32_t t = span.begin;
             t < span.end && term > VANISHING_CHANCE && !mdp_is_under_way(mdp, s); t++) {
            term = joint_of_like_agents(problem, backward_value(pass, s, t));
            sum += term * MIN(end - t, 1);
        }
        sums[s] += sum;
    }
}

typedef struct {
    problem_t *problem;
    backward_t *pass;
    costs_t costs;
    decay_t decay;
    double *earlier, *block; /* each state's sum before the present block, and within it */
    mssp_interval *out;
} series_t;

/* The own optimum never leaves the states from which arrival is sure, so its decay needs no other.
 */
static series_t series_new(problem_t *problem, const uint32_t *rule, mssp_interval *out) {
    const mdp_t *mdp = &problem->teams->quotient.mdp;
    for (uint32_t s = 0; s < mdp->states; s++) {
        out[s] = (mssp_interval){0, INFINITY};
    }
    return (series_t){problem,
                      pass_everywhere(problem, MAX_VALUES_HORIZON),
                      chance_of_missing(rule),
                      decay_new(&problem->memory, mdp, rule ? problem->teams->optimum.value : NULL,
                                problem->budget),
                      POOL_NEW(&problem->memory, double, mdp->states),
                      POOL_NEW(&problem->memory, double, mdp->states),
                      out};
}

static void end_block(series_t *series, uint32_t end) {
    joint_loss_t joint = {0};
    joint_loss_add(&joint, decay_end_block(&series->decay, end), series->problem->agents);
    mssp_interval loss = joint_loss_of(&joint, &series->problem->objective);
    for (uint32_t s = 0; s < series->decay.mdp->states; s++) {
        mssp_interval rest = geometric_sum(series->block[s], loss);
        series->out[s].lower = MAX(series->out[s].lower, series->earlier[s] + rest.lower);
        series->out[s].upper = MIN(series->out[s].upper, series->earlier[s] + rest.upper);
        series->earlier[s] += series->block[s];
        series->block[s] = 0;
    }
}

/* Sums the next segment of the block that ends at `end`. False after a stop or a failure. */
static bool extend(series_t *series, uint32_t end) {
    if (problem_is_stopped(series->problem) ||
        !backward_advance(series->pass, &series->costs, end)) {
        return false;
    }
    add_terms(series->problem, series->pass, INFINITY, series->block);
    decay_watch(&series->decay, series->pass, end);
    if (backward_span(series->pass).end > end) {
        end_block(series, end);
    }
    return true;
}

/* Narrows the brackets by the terms so far, and tells whether all are narrow. An agent of the
 * baseline who has not arrived expects to need at most `longest_wait` more. */
static bool narrow_brackets(const series_t *baseline, const series_t *floor, double longest_wait,
                            double wanted_error) {
    const problem_t *problem = baseline->problem;
    const mdp_t *mdp = &problem->teams->quotient.mdp;
    const double *own_time = problem->teams->optimum.value;
    uint32_t last = backward_span(baseline->pass).end - 1;
    bool is_narrow = true;
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (isinf(own_time[s]) || mdp_is_under_way(mdp, s)) {
            continue;
        }
        double rest = tail_after(
            joint_of_like_agents(problem, backward_value(baseline->pass, s, last)), longest_wait);
        const series_t *both[] = {baseline, floor};
        for (size_t i = 0; i < 2; i++) {
            mssp_interval *out = &both[i]->out[s];
            double sum = both[i]->earlier[s] + both[i]->block[s];
            out->lower = MAX(out->lower, sum);
            out->upper = MIN(MIN(out->upper, sum + rest), own_time[s]);
            is_narrow = is_narrow && out->upper - out->lower <= wanted_error * out->upper;
        }
    }
    return is_narrow;
}

void sum_for_ever(problem_t *problem, mssp_interval *baseline, mssp_interval *floor) {
    const team_t *team = problem->teams;
    const mdp_t *mdp = &team->quotient.mdp;
    series_t of_rule = series_new(problem, team->optimum.choice, baseline);
    series_t of_floor = series_new(problem, NULL, floor);
    double longest_time = 0, longest_way = 0, work = 0;
    for (uint32_t s = 0; s < mdp->states; s++) {
        if (isfinite(team->optimum.value[s])) {
            longest_time = MAX(longest_time, team->optimum.value[s]);
            longest_way = MAX(longest_way, mdp->distance[s]);
        }
    }
    for (uint32_t end = FIRST_BLOCK;
         end <= MAX_VALUES_HORIZON && extend(&of_rule, end) && extend(&of_floor, end);) {
        uint32_t time = backward_span(of_floor.pass).end;
        bool is_slow = time > SLOW_TIME + SLOW_WAYS * longest_way;
        work += is_slow ? (double)backward_work(of_floor.pass) : 0;
        if (narrow_brackets(&of_rule, &of_floor, longest_time + mdp->longest_duration,
                            is_slow ? SLOW_ERROR : WANTED_ERROR) ||
            work > SLOW_WORK) {
            break;
        }
        end *= time > end ? 2 : 1;
    }
}
