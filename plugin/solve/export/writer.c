#include "solve/export/writer.h"

#include <mssp/product.h>
#include <stdio.h>
#include <string.h>

#include "multiagent/product/whole.h"
#include "solve/entry.h"
#include "solve/export/deadline.h"
#include "solve/export/reward.h"
#include "solve/reduction.h"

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

/* Fails once the model is too large, or the budget is spent. */
static mssp_status count_edge(writer_t *writer, size_t configurations, mssp_error *err) {
    problem_t *problem = writer->problem;
    size_t variables = (size_t)problem->agents * (problem_is_timed(problem) ? 3 : 1);
    size_t bytes =
        ++writer->edges * BYTES_PER_EDGE + configurations * variables * BYTES_PER_VARIABLE;
    problem->budget.progress.work = (double)writer->edges;
    if (budget_spend(&problem->budget, 100 * (size_t)problem->agents)) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "building the model was stopped after %zu transitions",
                    writer->edges);
    }
    if (writer->edges <= MAX_EDGES && bytes <= problem->budget.memory) {
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "the model of all agents passes the limit of %d transitions or %zu MB; their "
                "product has up to %.3g states even with like agents merged. Use fewer agents, or "
                "check the value "
                "by simulation",
                MAX_EDGES, problem->budget.memory >> 20, estimate_product(problem).states);
}

mssp_status writer_add_choice(writer_t *writer, explorer_t *explorer,
                              const exact_mdp_t *const *exact, uint32_t number, const char *action,
                              size_t length, mssp_error *err) {
    TRY(count_edge(writer, number, err));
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

static mssp_status add_configurations(problem_t *problem, void *context, mssp_error *err) {
    writer_t *writer = context;
    writer->problem = problem;
    problem->budget.progress.phase = "product";
    writer->probability = new_rationals(&writer->numbers, 1);
    writer->time = new_rationals(&writer->numbers, 1);
    writer->arrival = new_rationals(&writer->numbers, 1);
    if (!(writer->flags & MSSP_PRODUCT_SYMMETRIC)) {
        writer->classes = POOL_NEW(&writer->numbers.memory, uint32_t, problem->agents);
    }
    if (writer->numbers.memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t agent = 0; writer->classes && agent < problem->agents; agent++) {
        writer->classes[agent] = agent;
    }
    TRY(exact_mdps_of_teams(&writer->numbers, problem, &writer->teams, err));
    return writer->write_states(writer, err);
}

static mssp_status add_states(writer_t *writer, const mssp_options *options, mssp_error *err) {
    TRY(mssp_builder_new(&writer->builder, err));
    TRY(mssp_builder_begin_choice(writer->builder, GOAL, NULL, 0, err));
    TRY(mssp_builder_add_edge(writer->builder, GOAL, 1, err));
    TRY(mssp_builder_end_choice(writer->builder, err));
    return someone_starts_on_target(writer->instance)
               ? writer_end_states(writer, 0, err)
               : with_problem(writer->instance, options, add_configurations, writer, err);
}

static mssp_status write_plain_model(writer_t *writer, const mssp_options *options,
                                     mssp_model **out, mssp_error *err) {
    mssp_status status = add_states(writer, options, err);
    if (status == MSSP_OK) {
        status = mssp_builder_finish(writer->builder, out, err);
    }
    if (status == MSSP_OK && (writer->flags & MSSP_PRODUCT_DEADLINE)) {
        status = build_in_deadline(writer, options, out, err);
    }
    mssp_builder_free(writer->builder);
    number_pool_release(&writer->numbers);
    return status;
}

mssp_status write_model(writer_t *writer, const mssp_options *options, mssp_model **out,
                        mssp_error *err) {
    *out = NULL;
    reduction_t reduction;
    mssp_status status = reduction_open(&reduction, writer->instance, writer->strategy,
                                        OF_ROUNDED_MODEL, options, err);
    if (status == MSSP_OK) {
        writer->instance = reduction.instance;
        writer->strategy = reduction.strategy;
        status = write_plain_model(writer, options, out, err);
    }
    reduction_close(&reduction);
    return status;
}
