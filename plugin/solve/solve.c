/* The one pipeline of a solve, whatever the question:
 *
 *     transform          job.h       avoided states and the cap go
 *     search and bound   search.h    a method improves on the baseline and the floor
 *     value              rounding.h  the answer is made one for the true durations
 *                        simplify.h  and its strategy smaller
 *     lift back          here        the strategy becomes one for the given instance
 *     publish            result.h
 *
 * Each stage has a child budget. So one that runs out of memory, or of its share of the time, does
 * not stop the later ones. */
#include <mssp/solve.h>

#include "solve/job.h"
#include "solve/result.h"
#include "solve/search.h"
#include "solve/simplify.h"
#include "solve/true_value.h"
#include "solvers/deadline/deadline.h"
#include "transform/carry.h"
#include "transform/regrid.h"

/* The share of the time limit that goes by before the strategy is simplified, if it is to be. */
static const double SOLVING_SHARE = 0.75;

/* The share of that which a search gets if its answer is to be bracketed. The method deadline has
 * nothing to show before its end, and gets all. */
static const double SEARCH_SHARE = 0.5;

typedef struct {
    const mssp_instance *given;
    job_t job;
    answer_t answer;
    history_t history;
} pipeline_t;

typedef mssp_status stage_t(pipeline_t *solve, mssp_error *err);

/* The stage ends once `share` of the time limit has gone by. */
static mssp_status run_stage(pipeline_t *solve, stage_t *stage, double share, mssp_error *err) {
    job_t *job = &solve->job;
    budget_t budget = budget_child(&job->budget, share * job->budget.limits.seconds);
    job->problem.budget = &budget;
    mssp_status status = stage(solve, err);
    job->problem.budget = &job->budget;
    solve->history.stopped =
        solve->history.stopped == RUNNING ? budget.stopped : solve->history.stopped;
    return status;
}

static mssp_status search(pipeline_t *solve, mssp_error *err) {
    job_t *job = &solve->job;
    budget_t *budget = job->problem.budget;
    service_t method = solve->history.method;
    if (solve->history.treatment == PAY_TRUE_COSTS) {
        /* The own optimum is then optimal, and no start or search can add to it. */
        subject_replace(&job->subject, subject_of(job->subject.instance, NULL), MSSP_OK);
        TRY(regrid(&job->subject, 1, ROUND_NEAREST_WITH_COSTS, budget, err));
        method = SERVICE_LP;
    }
    job->options.start = job->subject.strategy;
    TRY(job_build_problem(job, budget, err));
    TRY(run_method(&job->problem, method, &solve->answer, err));
    return answer_is_infinite(&solve->answer)
               ? add_chance_of_arriving(&job->problem, &solve->answer, err)
               : MSSP_OK;
}

static mssp_status value(pipeline_t *solve, mssp_error *err) {
    history_t *history = &solve->history;
    if (history->treatment == BRACKET && answer_is_infinite(&solve->answer)) {
        history->treatment = NO_ROUNDING;
    }
    return history->treatment == WIDEN_BY_NOISE || history->treatment == BRACKET
               ? undo_rounding(&solve->job.problem, history->method, history->treatment,
                               &solve->answer, &history->widening, err)
               : MSSP_OK;
}

static mssp_status simplify(pipeline_t *solve, mssp_error *err) {
    return simplify_answer(&solve->job.problem, &solve->answer, &solve->history, err);
}

/* A search keeps only the values of its strategies, so the last one is followed once more. */
static mssp_status find_value_at_risk(pipeline_t *solve, mssp_error *err) {
    evaluation_t found = {.value_at_risk = has_value_at_risk(solve->given) ? 0 : NAN};
    problem_t *problem = &solve->job.problem;
    if (is_tail_risk(&problem->objective) && problem->team_count > 0) {
        TRY(value_truly(problem, solve->answer.strategy, &found, err));
    }
    solve->history.value_at_risk = found.value_at_risk;
    return MSSP_OK;
}

/* What holds for the profiles of a lone agent holds for all its strategies. And where a table was
 * found only because the timer made two agents of it, the table is a plan. */
static mssp_status lift_lone_agent(pipeline_t *solve, mssp_error *err) {
    answer_t *answer = &solve->answer;
    bound_t *bound = &answer->bounds[MSSP_SCOPE_AUTONOMOUS];
    bound->scope = MSSP_SCOPE_ALL;
    answer_raise_bound(&solve->job.problem, answer, bound);
    *bound = (bound_t){0};
    if (service_has(solve->job.options.solver, COORDINATES) ||
        !mssp_strategy_table(answer->strategy) || !answer->is_exactly_optimal) {
        return MSSP_OK;
    }
    mssp_strategy *plan = NULL;
    TRY(plan_of_table(answer->strategy, &plan, err));
    answer_replace(&solve->job.problem, answer, plan, answer->value);
    return MSSP_OK;
}

static mssp_status lift_back(pipeline_t *solve, mssp_error *err) {
    answer_t *answer = &solve->answer;
    if (answer->strategy->model != mssp_instance_model(solve->given)) {
        mssp_strategy *lifted = NULL;
        TRY(carry_strategy(answer->strategy, solve->given, &lifted, err));
        answer_replace(&solve->job.problem, answer, lifted, answer->value);
    } else if (answer->strategy != solve->job.options.start) {
        TRY(strategy_adopt_clock(answer->strategy, solve->given, err));
    }
    return mssp_instance_agents(solve->given) == 1 ? lift_lone_agent(solve, err) : MSSP_OK;
}

static mssp_status run_stages(pipeline_t *solve, mssp_result **out, mssp_error *err) {
    job_t *job = &solve->job;
    history_t *history = &solve->history;
    TRY(choose_treatment(job->subject.instance, history->method, &job->options, &history->treatment,
                         err));
    double solving = job->options.simplify > 0 ? SOLVING_SHARE : 1;
    bool shares_time = history->treatment == BRACKET && history->method != SERVICE_DEADLINE;
    TRY(run_stage(solve, search, shares_time ? SEARCH_SHARE * solving : solving, err));
    TRY(run_stage(solve, value, solving, err));
    TRY(run_stage(solve, simplify, 1, err));
    TRY(run_stage(solve, find_value_at_risk, 1, err));
    TRY(lift_back(solve, err));
    return publish_result(&job->problem, &solve->answer, history, value_ceiling(solve->given), out,
                          err);
}

mssp_status mssp_solve(const mssp_instance *instance, const mssp_options *options,
                       mssp_result **out, mssp_error *err) {
    mssp_options defaults = options_defaults();
    options = options ? options : &defaults;
    service_t method = choose_method(instance, options);
    pipeline_t solve = {instance, .history.method = method};
    *out = NULL;
    TRY(check_start(method, instance, options, err));
    mssp_status status = job_transform(&solve.job, method, instance, options->start, options, err);
    if (status == MSSP_OK) {
        status = run_stages(&solve, out, err);
    }
    answer_free(&solve.answer);
    return job_close(&solve.job, status, err);
}
