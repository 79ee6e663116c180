#include "solve/export/writer.h"

#include <stdio.h>
#include <string.h>

#include "multiagent/product/whole.h"

enum { MAX_EDGES = 30000000, BYTES_PER_EDGE = 32, BYTES_PER_VARIABLE = 12, GOAL = 0 };

static mssp_status add_edge(draft_t *paper, uint32_t state, const mpq_t probability,
                            mssp_error *err) {
    size_t room = mpz_sizeinbase(mpq_numref(probability), 10) +
                  mpz_sizeinbase(mpq_denref(probability), 10) + sizeof "-/";
    if (!VECTOR_RESERVE(&paper->owner.memory, paper->text, room)) {
        return FAIL_MEMORY(err);
    }
    const char *text = mpq_get_str(paper->text.at, 10, probability);
    return mssp_builder_add_edge_text(paper->builder, state, text, strlen(text), err);
}

static mssp_status check_size(draft_t *paper, size_t nodes, mssp_error *err) {
    problem_t *problem = &paper->problem;
    size_t bytes = ++paper->edges * BYTES_PER_EDGE + nodes * problem->agents * BYTES_PER_VARIABLE;
    problem->budget.progress.work = (double)paper->edges;
    if (budget_spend(&problem->budget, 100 * (size_t)problem->agents)) {
        return FAIL(err, MSSP_ERR_TOO_LARGE, "building the model was stopped after %zu transitions",
                    paper->edges);
    }
    if (paper->edges <= MAX_EDGES && bytes <= problem->budget.memory) {
        return MSSP_OK;
    }
    return FAIL(err, MSSP_ERR_TOO_LARGE,
                "the model of all agents passes the limit of %d transitions or %zu MB; their "
                "product has up "
                "to %.3g states even with like agents merged. Use fewer agents, or check the value "
                "by simulation",
                MAX_EDGES, problem->budget.memory >> 20, estimate_product(problem).states);
}

mssp_status draft_begin_choice(draft_t *paper, uint32_t node, const char *action, size_t length,
                               mssp_error *err) {
    mpq_set_ui(paper->arrival, 1, 1);
    TRY(check_size(paper, node, err));
    return mssp_builder_begin_choice(paper->builder, node + 1, action, length, err);
}

mssp_status draft_outcome(draft_t *paper, const outcomes_t *outcomes,
                          const exact_mdp_t *const *by_slot, uint32_t node, mssp_error *err) {
    TRY(node == NONE ? FAIL_MEMORY(err) : check_size(paper, node, err));
    outcome_probability(outcomes, by_slot, paper->probability);
    mpq_sub(paper->arrival, paper->arrival, paper->probability);
    return add_edge(paper, node + 1, paper->probability, err);
}

mssp_status draft_end_choice(draft_t *paper, mssp_error *err) {
    TRY(add_edge(paper, GOAL, paper->arrival, err));
    return mssp_builder_end_choice(paper->builder, err);
}

mssp_status draft_end_states(draft_t *paper, uint32_t nodes, mssp_error *err) {
    mssp_builder *builder = paper->builder;
    uint32_t init = 0, goal = 0;
    TRY(mssp_builder_end_states(builder, nodes + 1, err));
    TRY(mssp_builder_add_label(builder, "init", &init, err));
    TRY(mssp_builder_add_label(builder, "goal", &goal, err));
    TRY(mssp_builder_mark(builder, init, nodes > 0, err));
    TRY(mssp_builder_mark(builder, goal, GOAL, err));
    for (uint32_t agent = 0, variable = 0; agent < mssp_instance_agents(paper->problem.instance);
         agent++) {
        char name[16];
        snprintf(name, sizeof name, "s%u", agent + 1);
        TRY(mssp_builder_add_variable(builder, name, false, &variable, err));
        TRY(mssp_builder_set_value(builder, variable, GOAL, -1, err));
    }
    return MSSP_OK;
}

const uint32_t *separate_agents(draft_t *paper) {
    uint32_t *classes = POOL_NEW(&paper->owner.memory, uint32_t, paper->problem.agents);
    for (uint32_t agent = 0; classes && agent < paper->problem.agents; agent++) {
        classes[agent] = agent;
    }
    return classes;
}

static mssp_status write_states(draft_t *paper, const mssp_options *options, draft_writer_t write,
                                const void *context, mssp_error *err) {
    const mssp_instance *instance = paper->problem.instance;
    TRY(mssp_builder_new(&paper->builder, err));
    TRY(mssp_builder_begin_choice(paper->builder, GOAL, NULL, 0, err));
    TRY(mssp_builder_add_edge(paper->builder, GOAL, 1, err));
    TRY(mssp_builder_end_choice(paper->builder, err));
    if (someone_starts_on_target(instance)) {
        return draft_end_states(paper, 0, err);
    }
    TRY(problem_build(&paper->problem, instance, options, err));
    paper->problem.budget.progress.phase = "product";
    paper->probability = new_rationals(&paper->owner, 1);
    paper->arrival = new_rationals(&paper->owner, 1);
    TRY(exact_mdps_of_teams(&paper->owner, &paper->problem, &paper->teams, err));
    return write(paper, context, err);
}

mssp_status draft_model(const mssp_instance *instance, const mssp_options *options,
                        draft_writer_t write, const void *context, mssp_model **out,
                        mssp_error *err) {
    mssp_options defaults = options_defaults();
    draft_t paper = {.problem.instance = instance};
    *out = NULL;
    mssp_status status = write_states(&paper, options ? options : &defaults, write, context, err);
    if (status == MSSP_OK) {
        status = mssp_builder_finish(paper.builder, out, err);
    }
    mssp_builder_free(paper.builder);
    number_pool_release(&paper.owner);
    problem_free(&paper.problem);
    return status;
}
