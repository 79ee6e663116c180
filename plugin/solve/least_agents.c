/* The least number of like agents: the least k for which the chance that too few of k arrive is
 * within what the confidence allows. */
#include <mssp/deadline.h>
#include <mssp/solve.h>

#include "model/instance.h"
#include "model/options.h"
#include "objective/tally.h"
#include "solve/true_value.h"
#include "support/rational.h"

/* Beyond this a double no longer counts agents one by one. */
static const double MOST_AGENTS = 0x1p53;

typedef struct {
    const mssp_instance *lone; /* one of the agents, without a question */
    mssp_question deadline;
    quorum_t quorum; /* among any number of agents */
    mssp_options options;
    mssp_result *result; /* of the last solve */
} search_t;

static mssp_status ask(search_t *search, mssp_question_kind kind, const char *number,
                       mssp_error *err) {
    mssp_question question = {kind, number, search->deadline.avoided,
                              search->deadline.avoided_count};
    CLOSED_BY(instance_let_go) mssp_instance *instance = NULL;
    mssp_result_free(search->result);
    search->result = NULL;
    TRY(mssp_instance_with_question(search->lone, &question, &instance, err));
    TRY(mssp_solve(instance, &search->options, &search->result, err));
    return search->result->outcome == MSSP_LIMIT
               ? FAIL(err, MSSP_ERR_TOO_LARGE, "the number of agents was not found, because %s",
                      search->result->note)
               : MSSP_OK;
}

/* Either each agent is sure to arrive, or no number of them is. */
static mssp_status count_for_certainty(search_t *search, const mssp_instance *instance,
                                       uint64_t *agents, mssp_error *err) {
    double deadline = rounding_matters(instance)
                          ? mssp_instance_question_number(instance)
                          : time_on_grid(instance, objective_of(instance).deadline);
    search->options.solver = SOLVER_LP;
    TRY(isinf(deadline) ? ask(search, MSSP_QUESTION_TIME, NULL, err)
                        : ask(search, MSSP_QUESTION_CONFIDENCE, "1", err));
    *agents = isfinite(search->result->value) && search->result->value <= deadline
                  ? search->quorum.needed
                  : 0;
    return MSSP_OK;
}

/* The least count that compares as `least_wanted` or better, or else MOST_AGENTS. */
static uint64_t first_count(quorum_t quorum, chance_t each, chance_t wanted,
                            comparison_t least_wanted) {
    uint64_t low = quorum.needed, high = (uint64_t)MOST_AGENTS;
    while (low < high) {
        uint64_t middle = low + (high - low) / 2;
        tally_t tally;
        tally_start(&tally, quorum);
        tally_add_chance(&tally, 0, each, middle);
        if (compare_chances(tally_chance(&tally), wanted) >= least_wanted) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/* Lowers *high, which suffices, to the least count from `low` on that does. */
static mssp_status decide_ties(search_t *search, const mpq_t allowed, uint64_t low, uint64_t *high,
                               mssp_error *err) {
    search->options.exact = true;
    TRY(ask(search, MSSP_QUESTION_DEADLINE, search->deadline.number, err));
    RATIONAL(miss);
    mpq_set_str(miss, search->result->exact, 10);
    while (low < *high) {
        factor_t all = {miss, low + (*high - low) / 2};
        comparison_t comparison = TIES;
        TRY(compare_exactly(search->quorum, &all, 1, allowed, &comparison, err));
        if (comparison == FALLS_SHORT) {
            low = all.count + 1;
        } else {
            *high = all.count;
        }
    }
    return MSSP_OK;
}

static mssp_status count_agents(search_t *search, const mpq_t allowed, bool is_rounded,
                                uint64_t *agents, mssp_error *err) {
    TRY(ask(search, MSSP_QUESTION_DEADLINE, search->deadline.number, err));
    chance_t each = {search->result->value, search->result->chance};
    if (each.arrive == 0) {
        return MSSP_OK;
    }
    chance_t wanted = chance_of_rational(allowed);
    uint64_t low = first_count(search->quorum, each, wanted, TIES),
             high = first_count(search->quorum, each, wanted, EXCEEDS);
    if (low < high && !is_rounded) {
        TRY(decide_ties(search, allowed, low, &high, err));
    }
    if ((double)high >= MOST_AGENTS) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "one agent arrives in time with a chance of %.3g, so over 2^53 would be needed",
                    each.arrive);
    }
    *agents = high;
    return MSSP_OK;
}

static mssp_status check_agents(const mssp_instance *instance, mssp_error *err) {
    if (objective_of(instance).form != TERM_AT_DEADLINE) {
        return FAIL(err, MSSP_ERR_ARGUMENT, "the least number of agents needs a deadline");
    }
    if (mssp_instance_arrivals(instance) > MAX_COUNTED) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "the least number of agents is for at most %d arrivals", MAX_COUNTED);
    }
    for (uint32_t agent = 1; agent < mssp_instance_agents(instance); agent++) {
        if (mssp_instance_team(instance, agent) != 0 ||
            mssp_instance_start(instance, agent) != mssp_instance_start(instance, 0)) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "the least number of agents needs agents that share a start and targets");
        }
    }
    return MSSP_OK;
}

/* Checks the confidence as that of a question, and gives 1 less it. */
static mssp_status read_confidence(const mssp_instance *lone, const char *confidence, mpq_t allowed,
                                   mssp_error *err) {
    mssp_question question = {.kind = MSSP_QUESTION_CONFIDENCE, .number = confidence};
    mssp_instance *instance = NULL;
    TRY(mssp_instance_with_question(lone, &question, &instance, err));
    objective_t objective = objective_of(instance);
    objective_allowed_miss(&objective, allowed);
    mssp_instance_free(instance);
    return MSSP_OK;
}

mssp_status mssp_least_agents(const mssp_instance *instance, const char *confidence,
                              const mssp_options *options, uint64_t *agents, mssp_error *err) {
    mssp_instance *lone = NULL;
    *agents = 0;
    TRY(check_agents(instance, err));
    mssp_agents one = instance_agent(instance, 0);
    grid_t grid = instance_grid(instance);
    grid.is_chosen = true;
    TRY(instance_build(mssp_instance_model(instance), &one, 1, &(mssp_question){0}, grid, &lone,
                       err));
    search_t search = {lone,
                       *mssp_instance_question(instance),
                       {mssp_instance_arrivals(instance), NONE - 1, NONE},
                       options ? *options : options_defaults(),
                       NULL};
    search.options.start = NULL;
    search.options.exact = false;
    RATIONAL(allowed);
    mssp_status status = read_confidence(lone, confidence, allowed, err);
    if (status == MSSP_OK && mpq_sgn(allowed) == 0) {
        status = count_for_certainty(&search, instance, agents, err);
    } else if (status == MSSP_OK) {
        status = count_agents(&search, allowed, rounding_matters(instance), agents, err);
    }
    mssp_result_free(search.result);
    mssp_instance_free(lone);
    return status;
}
