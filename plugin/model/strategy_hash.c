#include <string.h>

#include "model/strategy.h"
#include "support/digest.h"

static void hash_numbers(digest_t *digest, const uint32_t *numbers, size_t count) {
    digest_number(digest, count);
    for (size_t i = 0; i < count; i++) {
        digest_number(digest, numbers[i]);
    }
}

static void hash_rule(digest_t *digest, const mssp_model *model, const mssp_rule *rule) {
    hash_numbers(digest, rule->choices, rule->choices ? model->states : 0);
    size_t weights = rule->weights ? weight_index(rule, model->choices, 0, 0) : 0;
    digest_number(digest, weights);
    for (size_t i = 0; i < weights; i++) {
        digest_real(digest, rule->weights[i]);
    }
}

static void hash_plan(digest_t *digest, const mssp_plan *plan) {
    digest_number(digest, plan->rule);
    digest_number(digest, plan->departure_count);
    for (size_t i = 0; i < plan->departure_count; i++) {
        mssp_departure departure = plan->departures[i];
        hash_numbers(digest, (uint32_t[]){departure.step, departure.state, departure.choice}, 3);
    }
}

static void hash_text(digest_t *digest, const char *text) {
    digest_number(digest, strlen(text));
    for (; *text; text++) {
        digest_number(digest, (unsigned char)*text);
    }
}

/* Adds nothing for a strategy that counts steps. Like an instance's hash, it leaves out the name of
 * the reward. */
static void hash_timing(digest_t *digest, const mssp_strategy *strategy) {
    if (strategy->progress) {
        hash_text(digest, "progress");
        hash_numbers(digest, strategy->progress, strategy->table.rows * strategy->agents);
    }
    if (strategy->times) {
        hash_text(digest, "times");
        hash_numbers(digest, strategy->times, strategy->table.rows);
    }
    if (strategy->clock.tick) {
        hash_text(digest, "clock");
        hash_text(digest, strategy->clock.tick);
        hash_text(digest, strategy->clock.durations);
    }
}

void strategy_hash(const mssp_strategy *strategy, char hash[MSSP_HASH_SIZE]) {
    const mssp_table *table = &strategy->table;
    digest_t digest;
    digest_start(&digest, "mssp strategy");
    digest_number(&digest, strategy->rules.count);
    for (size_t i = 0; i < strategy->rules.count; i++) {
        hash_rule(&digest, strategy->model, &strategy->rules.at[i]);
    }
    digest_number(&digest, strategy->plans.count);
    for (size_t i = 0; i < strategy->plans.count; i++) {
        hash_plan(&digest, &strategy->plans.at[i]);
    }
    hash_numbers(&digest, strategy->plan_of, strategy->agents);
    hash_numbers(&digest, table->teams, table->teams ? strategy->agents : 0);
    hash_numbers(&digest, table->states, table->rows * strategy->agents);
    hash_numbers(&digest, table->choices, table->rows * strategy->agents);
    hash_timing(&digest, strategy);
    digest_finish(&digest, hash);
}
