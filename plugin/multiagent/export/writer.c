#include "multiagent/export/writer.h"

#include <mssp/product.h>
#include <stdio.h>
#include <string.h>

#include "multiagent/export/elapsed.h"
#include "multiagent/export/reward.h"
#include "multiagent/export/size.h"
#include "support/number.h"

/* A model is refused past MAX_EDGES, or once the builder's bytes would pass the memory limit. */
enum { MAX_EDGES = 30000000, BYTES_PER_EDGE = 32, BYTES_PER_VARIABLE = 12 };
enum { GOAL = 0 };

const char *writer_spell(writer_t *writer, const mpq_t number) {
    size_t room = mpz_sizeinbase(mpq_numref(number), 10) + mpz_sizeinbase(mpq_denref(number), 10) +
                  sizeof "-/";
    return VECTOR_RESERVE(&writer->numbers.memory, writer->text, room)
               ? mpq_get_str(writer->text.at, 10, number)
               : NULL;
}

static mssp_status add_edge(writer_t *writer, uint32_t state, const mpq_t probability,
                            mssp_error *err) {
    const char *text = writer_spell(writer, probability);
    return text ? mssp_builder_add_edge_text(writer->builder, state, text, strlen(text), err)
                : FAIL_MEMORY(err);
}

static bool is_within_limits(const writer_t *writer, joint_size_t size) {
    const problem_t *problem = writer->problem;
    double variables = (double)problem->agents * (problem_is_timed(problem) ? 3 : 1);
    double bytes = size.transitions * BYTES_PER_EDGE + size.states * variables * BYTES_PER_VARIABLE;
    return size.transitions <= MAX_EDGES && bytes <= (double)problem->budget->memory;
}

static const char *advice(const writer_t *writer) {
    if (writer->problem->agents == 1) {
        return "Simplify the strategy, or choose a coarser resolution";
    }
    return writer->wanted.strategy && !mssp_strategy_table(writer->wanted.strategy)
               ? "Export each plan's own chain instead (--curves), which does not grow with the "
                 "agents"
               : "Use fewer agents, or check the value by simulation";
}

static mssp_status refuse(const writer_t *writer, joint_size_t size, mssp_error *err) {
    const char *stage =
        writer->wanted.flags & MSSP_PRODUCT_DEADLINE ? ", before a deadline is built in," : "";
    char states[NUMBER_TEXT_SIZE];
    number_format(fmin(size.states, MAX_EDGES), states);
    if (size.transitions > MAX_EDGES) {
        return FAIL(err, MSSP_ERR_TOO_LARGE,
                    "the model of all agents%s passes the limit of %d transitions. %s", stage,
                    MAX_EDGES, advice(writer));
    }
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "the model of all agents%s has at least %s states, and passes the memory limit of "
                "%zu MB. %s",
                stage, states, writer->problem->budget->memory >> 20, advice(writer));
}

/* Fails once the model is too large, or the budget is spent. */
static mssp_status count_edge(writer_t *writer, size_t configurations, mssp_error *err) {
    problem_t *problem = writer->problem;
    joint_size_t size = {(double)configurations, (double)++writer->edges};
    budget_progress(problem->budget)->work = size.transitions;
    if (budget_spend(problem->budget, 100 * (size_t)problem->agents)) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "building the model was stopped after %zu transitions",
                    writer->edges);
    }
    return is_within_limits(writer, size) ? MSSP_OK : refuse(writer, size, err);
}

static mssp_status count_outcomes(writer_t *writer, explorer_t *explorer, mssp_error *err) {
    FOR_EACH_OUTCOME (explorer) {
        uint32_t next = explorer_add_outcome(explorer);
        TRY(next == NONE ? FAIL_MEMORY(err) : count_edge(writer, explorer_count(explorer), err));
    }
    return MSSP_OK;
}

mssp_status writer_add_choice(writer_t *writer, explorer_t *explorer,
                              const exact_mdp_t *const *exact, uint32_t number, const char *action,
                              size_t length, mssp_error *err) {
    TRY(count_edge(writer, number, err));
    if (!writer->builder) {
        return count_outcomes(writer, explorer, err);
    }
    TRY(mssp_builder_begin_choice(writer->builder, number + 1, action, length, err));
    mpq_set_ui(writer->arrival, 1, 1);
    FOR_EACH_OUTCOME (explorer) {
        uint32_t next = explorer_add_outcome(explorer);
        TRY(next == NONE ? FAIL_MEMORY(err) : count_edge(writer, next, err));
        exact_outcome_probability(explorer, exact, writer->probability);
        mpq_sub(writer->arrival, writer->arrival, writer->probability);
        TRY(add_edge(writer, next + 1, writer->probability, err));
    }
    TRY(add_edge(writer, GOAL, writer->arrival, err));
    choice_duration_t duration = {number + 1, explorer_step_cost(explorer)};
    if (mssp_instance_clock(writer->instance) &&
        !VECTOR_PUSH(&writer->numbers.memory, writer->durations, duration)) {
        return FAIL_MEMORY(err);
    }
    return mssp_builder_end_choice(writer->builder, err);
}

mssp_status writer_end_states(writer_t *writer, uint32_t configurations, mssp_error *err) {
    mssp_builder *builder = writer->builder;
    uint32_t init = 0, goal = 0;
    TRY(mssp_builder_end_states(builder, configurations + 1, err));
    TRY(mssp_builder_add_label(builder, "init", &init, err));
    TRY(mssp_builder_add_label(builder, "goal", &goal, err));
    TRY(mssp_builder_mark(builder, init, configurations > 0, err));
    TRY(mssp_builder_mark(builder, goal, GOAL, err));
    for (uint32_t agent = 0, variable = 0; agent < mssp_instance_agents(writer->instance);
         agent++) {
        char name[16];
        snprintf(name, sizeof name, "s%u", agent + 1);
        TRY(mssp_builder_add_variable(builder, name, false, &variable, err));
        TRY(mssp_builder_set_value(builder, variable, GOAL, -1, err));
    }
    return mssp_instance_clock(writer->instance) ? writer_add_reward(writer, err) : MSSP_OK;
}

static mssp_status begin_with_goal(writer_t *writer, mssp_error *err) {
    TRY(mssp_builder_new(&writer->builder, err));
    TRY(mssp_builder_begin_choice(writer->builder, GOAL, NULL, 0, err));
    TRY(mssp_builder_add_edge(writer->builder, GOAL, 1, err));
    return mssp_builder_end_choice(writer->builder, err);
}

static mssp_status write_states(writer_t *writer, mssp_error *err) {
    return (writer->wanted.strategy ? write_chain : write_product)(writer, err);
}

/* Most of the time goes into the fractions, so a model that is too large is found out first: by a
 * bound if that shows it, and otherwise by counting. */
static mssp_status check_size(writer_t *writer, mssp_error *err) {
    joint_size_t size;
    TRY(least_joint_size(writer->problem, writer->wanted.strategy, !writer->classes, MAX_EDGES,
                         &size, err));
    TRY(is_within_limits(writer, size) ? write_states(writer, err) : refuse(writer, size, err));
    writer->edges = 0;
    return MSSP_OK;
}

static mssp_status add_states(writer_t *writer, mssp_error *err) {
    problem_t *problem = writer->problem;
    if (problem->team_count == 0) {
        TRY(begin_with_goal(writer, err));
        return writer_end_states(writer, 0, err);
    }
    budget_progress(problem->budget)->phase = "product";
    writer->probability = new_rationals(&writer->numbers, 1);
    writer->time = new_rationals(&writer->numbers, 1);
    writer->arrival = new_rationals(&writer->numbers, 1);
    if (!(writer->wanted.flags & MSSP_PRODUCT_SYMMETRIC)) {
        writer->classes = POOL_NEW(&writer->numbers.memory, uint32_t, problem->agents);
    }
    if (writer->numbers.memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; writer->classes && agent < problem->agents; agent++) {
        writer->classes[agent] = agent;
    }
    TRY(exact_mdps_of_teams(&writer->numbers, problem, &writer->teams, err));
    TRY(check_size(writer, err));
    TRY(begin_with_goal(writer, err));
    return write_states(writer, err);
}

mssp_status export_model(problem_t *problem, export_t wanted, mssp_model **out, mssp_error *err) {
    writer_t writer = {problem->instance, wanted, .problem = problem};
    *out = NULL;
    mssp_status status = add_states(&writer, err);
    if (status == MSSP_OK) {
        status = mssp_builder_finish(writer.builder, out, err);
    }
    if (status == MSSP_OK &&
        ((wanted.flags & MSSP_PRODUCT_DEADLINE) || wanted.keeps_arrival_times)) {
        status = build_in_elapsed_time(&writer, out, err);
    }
    mssp_builder_free(writer.builder);
    number_pool_release(&writer.numbers);
    return status;
}
