#include "model/strategy.h"
#include "support/digest.h"

static void hash_numbers(digest_t *sum, const uint32_t *numbers, size_t count) {
    digest_number(sum, count);
    for (size_t i = 0; i < count; i++) {
        digest_number(sum, numbers[i]);
    }
}

static void hash_rule(digest_t *sum, const mssp_model *model, const mssp_rule *rule) {
    hash_numbers(sum, rule->choices, rule->choices ? model->states : 0);
    size_t weights = rule->weights ? weight_index(rule, model->choices, 0, 0) : 0;
    digest_number(sum, weights);
    for (size_t i = 0; i < weights; i++) {
        digest_real(sum, rule->weights[i]);
    }
}

static void hash_plan(digest_t *sum, const mssp_plan *plan) {
    digest_number(sum, plan->rule);
    digest_number(sum, plan->departure_count);
    for (size_t i = 0; i < plan->departure_count; i++) {
        mssp_departure turn = plan->departures[i];
        hash_numbers(sum, (uint32_t[]){turn.step, turn.state, turn.choice}, 3);
    }
}

void strategy_hash(const mssp_strategy *strategy, char hash[MSSP_HASH_SIZE]) {
    const mssp_table *table = &strategy->table;
    digest_t sum;
    digest_start(&sum, "mssp strategy");
    digest_number(&sum, strategy->rules.count);
    for (size_t i = 0; i < strategy->rules.count; i++) {
        hash_rule(&sum, strategy->model, &strategy->rules.at[i]);
    }
    digest_number(&sum, strategy->plans.count);
    for (size_t i = 0; i < strategy->plans.count; i++) {
        hash_plan(&sum, &strategy->plans.at[i]);
    }
    hash_numbers(&sum, strategy->plan_of, strategy->agents);
    hash_numbers(&sum, table->teams, table->teams ? strategy->agents : 0);
    hash_numbers(&sum, table->states, table->rows * strategy->agents);
    hash_numbers(&sum, table->choices, table->rows * strategy->agents);
    digest_finish(&sum, hash);
}
