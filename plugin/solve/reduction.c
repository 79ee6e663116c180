#include "solve/reduction.h"

#include <math.h>
#include <mssp/product.h>

#include "model/averages.h"
#include "model/question.h"
#include "model/strategy.h"
#include "solve/reduction/instance.h"
#include "solve/reduction/strategy.h"

static mssp_status reduce(reduction_t *reduction, const mssp_instance *instance,
                          const mssp_strategy *strategy, model_meant_t meant, mssp_error *err) {
    TRY(reduce_instance(instance, meant, &reduction->owned, err));
    reduction->instance = reduction->owned;
    return strategy ? carry_strategy(strategy, reduction->owned, &reduction->strategy, err)
                    : MSSP_OK;
}

/* The chain of a strategy with the instance's avoided states, but without its cap. */
static mssp_status induce_uncapped(const mssp_instance *instance, const mssp_strategy *strategy,
                                   const mssp_options *options, mssp_model **out, mssp_error *err) {
    mssp_question question = *mssp_instance_question(instance);
    question.kind = MSSP_QUESTION_TIME;
    question.number = NULL;
    mssp_instance *uncapped = NULL;
    TRY(mssp_instance_with_question(instance, &question, &uncapped, err));
    mssp_status status =
        mssp_induced_model(uncapped, strategy, MSSP_PRODUCT_SYMMETRIC, options, out, err);
    mssp_instance_free(uncapped);
    return status;
}

/* One agent on an induced chain, with the tick and the cap of `like`. */
static mssp_status place_on_chain(const mssp_model *chain, const mssp_instance *like,
                                  mssp_instance **out, mssp_error *err) {
    mssp_agents agent = {1, chain->states > 1, &(uint32_t){0}, 1};
    mssp_question cap = {.kind = MSSP_QUESTION_CAP, .number = mssp_instance_question(like)->number};
    const mssp_clock *clock = mssp_instance_clock(like);
    mssp_instance *untimed = NULL, *timed = NULL;
    TRY(mssp_instance_new(chain, &agent, 1, &untimed, err));
    mssp_status status =
        clock ? mssp_instance_with_reward(untimed, 0, clock->tick, &timed, err) : MSSP_OK;
    if (status == MSSP_OK) {
        status = mssp_instance_with_question(timed ? timed : untimed, &cap, out, err);
    }
    mssp_instance_free(timed);
    mssp_instance_free(untimed);
    return status;
}

static mssp_status reduce_chain(reduction_t *reduction, const mssp_strategy *table,
                                const mssp_options *options, mssp_error *err) {
    mssp_model *chain = NULL;
    mssp_instance *alone = NULL;
    TRY(induce_uncapped(reduction->given, table, options, &chain, err));
    mssp_status status = place_on_chain(chain, reduction->given, &alone, err);
    if (status == MSSP_OK) {
        status = reduce(reduction, alone, NULL, OF_ROUNDED_MODEL, err);
    }
    mssp_instance_free(alone);
    mssp_model_free(chain);
    TRY(status);
    return first_choices_profile(reduction->instance, &reduction->strategy, err);
}

mssp_status reduction_open(reduction_t *reduction, const mssp_instance *instance,
                           const mssp_strategy *strategy, model_meant_t meant,
                           const mssp_options *options, mssp_error *err) {
    const mssp_question *question = mssp_instance_question(instance);
    bool is_capped = question->kind == MSSP_QUESTION_CAP;
    *reduction = (reduction_t){.instance = instance, .given = instance};
    TRY(strategy ? strategy_check_fit(strategy, instance, err) : MSSP_OK);
    TRY(check_averages(instance, USE_FOR_QUESTION, err));
    if (!is_capped && question->avoided_count == 0) {
        reduction->strategy = strategy ? mssp_strategy_retain(strategy) : NULL;
        return MSSP_OK;
    }
    return is_capped && strategy && has_rows_without_times(strategy)
               ? reduce_chain(reduction, strategy, options, err)
               : reduce(reduction, instance, strategy, meant, err);
}

void reduction_close(reduction_t *reduction) {
    mssp_strategy_free(reduction->strategy);
    mssp_instance_free(reduction->owned);
}

mssp_status reduction_restore(const reduction_t *reduction, const mssp_strategy *reduced,
                              mssp_strategy **out, mssp_error *err) {
    if (!reduction->owned) {
        *out = mssp_strategy_retain(reduced);
        return MSSP_OK;
    }
    return carry_strategy(reduced, reduction->given, out, err);
}

double value_ceiling(const mssp_instance *instance) {
    return mssp_instance_question(instance)->kind == MSSP_QUESTION_CAP
               ? mssp_instance_question_number(instance)
               : INFINITY;
}
