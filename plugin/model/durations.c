/* A model has few distinct durations as a rule, so rational arithmetic is done once for each pair
 * of a state reward and a transition reward that occurs. */
#include "model/durations.h"

#include <stdlib.h>
#include <string.h>

#include "model/needed_length.h"
#include "support/digest.h"
#include "support/number_pool.h"
#include "support/rational.h"

typedef struct {
    uint32_t state, transition; /* values of the model's rewards */
} reward_pair_t;

typedef struct {
    number_pool_t numbers;
    const mssp_model *model;
    uint32_t reward;
    name_table_t pairs;
    uint32_t *pair_of; /* for each branch; NONE if its reward is never earned */
    mpq_ptr length;    /* for each pair */
    mpq_ptr tick;
    branch_lengths_t rounded; /* to doubles */
} lengths_t;

static reward_pair_t pair_at(const lengths_t *lengths, uint32_t number) {
    reward_pair_t pair;
    memcpy(&pair, names_at(&lengths->pairs, number), sizeof pair);
    return pair;
}

static bool is_target_of_all(const mssp_instance *instance, const uint32_t *teams_arrived,
                             uint32_t state) {
    return teams_arrived[state] == mssp_instance_teams(instance);
}

/* `last` has 1 + the number of the pair that each transition reward was last part of, or 0. That
 * spares most searches. */
static uint32_t number_pair(lengths_t *lengths, uint32_t *last, reward_pair_t pair) {
    uint32_t *known = &last[pair.transition];
    if (*known == 0 || pair_at(lengths, *known - 1).state != pair.state) {
        *known = 1 + names_add(&lengths->numbers.memory, &lengths->pairs, (const char *)&pair,
                               sizeof pair);
    }
    return *known - 1;
}

static void list_pairs(lengths_t *lengths, const mssp_instance *instance) {
    const mssp_model *model = lengths->model;
    const model_reward_t *reward = &model->rewards.at[lengths->reward];
    pool_t *owner = &lengths->numbers.memory;
    uint32_t *teams_arrived = POOL_NEW(owner, uint32_t, model->states);
    uint32_t *last_pair = POOL_NEW(owner, uint32_t, model->reward_values.count + 1);
    lengths->pair_of = POOL_NEW(owner, uint32_t, model->branches.first[model->choices]);
    for (uint32_t team = 0; team < mssp_instance_teams(instance) && !owner->failed; team++) {
        const mssp_state_set *targets = mssp_instance_targets(instance, team);
        for (uint32_t i = 0; i < targets->count; i++) {
            teams_arrived[targets->states[i]]++;
        }
    }
    for (uint32_t s = 0; s < model->states && !owner->failed; s++) {
        for (uint32_t b = first_branch_of(model, s); b < first_branch_of(model, s + 1); b++) {
            reward_pair_t pair = {reward->state ? reward->state[s] : 0,
                                  reward->branch ? reward->branch[b] : 0};
            lengths->pair_of[b] = is_target_of_all(instance, teams_arrived, s)
                                      ? NONE
                                      : number_pair(lengths, last_pair, pair);
        }
    }
}

static mssp_status refuse_negative(const lengths_t *lengths, uint32_t pair, mssp_error *err) {
    const mssp_model *model = lengths->model;
    uint32_t branch = 0, state = 0;
    while (lengths->pair_of[branch] != pair) {
        branch++;
    }
    while (first_branch_of(model, state + 1) <= branch) {
        state++;
    }
    char length[NUMBER_TEXT_SIZE];
    number_format(rational_nearest(lengths->length + pair), length);
    return FAIL(err, MSSP_ERR_INPUT,
                "a duration cannot be negative, but this reward gives %s to the transition from "
                "state %u to state %u",
                length, state, model->branches.successor[branch]);
}

/* Also sets the tick to the greatest common divisor of the lengths, or to 1 if all are 0. */
static mssp_status add_up_pairs(lengths_t *lengths, mssp_error *err) {
    uint32_t count = names_count(&lengths->pairs);
    lengths->length = new_rationals(&lengths->numbers, count);
    mpq_ptr tick = lengths->tick = new_rationals(&lengths->numbers, 1);
    mpq_ptr term = new_rationals(&lengths->numbers, 1);
    if (lengths->numbers.memory.failed) {
        return FAIL_MEMORY(err);
    }
    for (uint32_t i = 0; i < count; i++) {
        mpq_ptr length = lengths->length + i;
        mpq_set_str(length, model_reward_text(lengths->model, pair_at(lengths, i).state), 10);
        mpq_set_str(term, model_reward_text(lengths->model, pair_at(lengths, i).transition), 10);
        mpq_add(length, length, term);
        if (mpq_sgn(length) < 0) {
            return refuse_negative(lengths, i, err);
        }
        mpz_gcd(mpq_numref(tick), mpq_numref(tick), mpq_numref(length));
        mpz_lcm(mpq_denref(tick), mpq_denref(tick), mpq_denref(length));
    }
    if (mpq_sgn(tick) == 0) {
        mpq_set_ui(tick, 1, 1);
    }
    return MSSP_OK;
}

static const char *keep_text(pool_t *owner, const mpq_t number) {
    char *text = rational_text(number);
    const char *copy = text ? pool_copy(owner, text, strlen(text) + 1, 1) : NULL;
    owner->failed |= !text;
    free(text);
    return copy;
}

static void hash_lengths(lengths_t *lengths, char hash[MSSP_HASH_SIZE]) {
    const mssp_model *model = lengths->model;
    const branches_t *branches = &model->branches;
    digest_t sum;

    /* Equal lengths may come from different pairs, and must hash alike. */
    name_table_t distinct = {0};
    pool_t *owner = &lengths->numbers.memory;
    uint32_t *number = POOL_NEW(owner, uint32_t, names_count(&lengths->pairs));
    digest_start(&sum, "mssp durations");
    for (uint32_t i = 0; i < names_count(&lengths->pairs) && !owner->failed; i++) {
        const char *text = keep_text(owner, lengths->length + i);
        number[i] = text ? names_add(owner, &distinct, text, strlen(text)) : NONE;
    }
    digest_number(&sum, names_count(&distinct));
    for (uint32_t i = 0; i < names_count(&distinct); i++) {
        digest_text(&sum, names_at(&distinct, i));
    }
    for (uint32_t c = 0; c < model->choices && !owner->failed; c++) {
        bool has_repeats = branches->first[c + 1] - branches->first[c] >
                           model->first_edge[c + 1] - model->first_edge[c];
        digest_number(&sum, has_repeats ? branches->first[c + 1] - branches->first[c] : 0);
        for (uint32_t b = branches->first[c]; b < branches->first[c + 1]; b++) {
            digest_number(&sum, lengths->pair_of[b] == NONE ? 0 : number[lengths->pair_of[b]] + 1);
            if (has_repeats) {
                const char *fraction = model_branch_fraction(model, b);
                digest_number(&sum, branches->successor[b]);
                digest_real(&sum, branches->weight[b]);
                digest_text(&sum, fraction ? fraction : "");
            }
        }
    }
    digest_finish(&sum, hash);
}

/* Returns more than MAX_TICKS if that is too many. */
static uint32_t round_to_ticks(const mpq_t length, const mpq_t tick, rounding_t rounding,
                               bool *is_rounded) {
    mpq_t ratio;
    mpz_t whole;
    mpq_init(ratio);
    mpz_init(whole);
    mpq_div(ratio, length, tick);
    *is_rounded |= mpz_cmp_ui(mpq_denref(ratio), 1) != 0;
    bool is_nearest = rounding != ROUND_DOWN && rounding != ROUND_UP;
    if (is_nearest) {
        mpz_mul_2exp(mpq_numref(ratio), mpq_numref(ratio), 1);
        mpz_add(mpq_numref(ratio), mpq_numref(ratio), mpq_denref(ratio));
        mpz_mul_2exp(mpq_denref(ratio), mpq_denref(ratio), 1);
    }
    (rounding == ROUND_UP ? mpz_cdiv_q : mpz_fdiv_q)(whole, mpq_numref(ratio), mpq_denref(ratio));
    uint32_t ticks = mpz_cmp_ui(whole, MAX_TICKS) > 0 ? MAX_TICKS + 1 : (uint32_t)mpz_get_ui(whole);
    mpz_clear(whole);
    mpq_clear(ratio);
    return is_nearest && ticks == 0 ? mpq_sgn(length) > 0 : ticks;
}

static mssp_status count_ticks(pool_t *owner, lengths_t *lengths, rounding_t rounding,
                               durations_t *out, mssp_error *err) {
    uint32_t pairs = names_count(&lengths->pairs);
    uint32_t branches = lengths->model->branches.first[lengths->model->choices];
    uint32_t *ticks = POOL_NEW(&lengths->numbers.memory, uint32_t, pairs);
    out->ticks = POOL_NEW(owner, uint32_t, branches);
    out->costs = rounding == ROUND_NEAREST_WITH_COSTS ? POOL_NEW(owner, double, branches) : NULL;
    out->tick = keep_text(owner, lengths->tick);
    if (owner->failed || lengths->numbers.memory.failed) {
        return FAIL_MEMORY(err);
    }
    out->tick_length = rational_nearest(lengths->tick);
    out->is_uniform = !out->costs;
    for (uint32_t i = 0; i < pairs; i++) {
        ticks[i] = round_to_ticks(lengths->length + i, lengths->tick, rounding, &out->is_rounded);
        out->is_uniform &= ticks[i] == 1;
        double cost = lengths->rounded.of_kind[i] / out->tick_length;
        if (ticks[i] > MAX_TICKS) {
            ticks[i] = MAX_TICKS;
            out->is_rounded = true;
            out->overrun = MAX(out->overrun, cost / MAX_TICKS);
        } else {
            out->longest = (uint32_t)MAX(out->longest, ticks[i]);
        }
    }
    for (uint32_t i = 0; out->is_rounded && i < pairs; i++) {
        double cost = lengths->rounded.of_kind[i] / out->tick_length;
        out->error =
            cost > 0 ? MAX(out->error, fabs(cost - ticks[i]) / MIN(cost, ticks[i])) : out->error;
    }
    for (uint32_t b = 0; b < branches; b++) {
        out->ticks[b] = lengths->pair_of[b] == NONE ? 0 : ticks[lengths->pair_of[b]];
        if (out->costs) {
            out->costs[b] = length_of_branch(lengths->rounded, b) / out->tick_length;
        }
    }
    return MSSP_OK;
}

static mssp_status round_lengths(lengths_t *lengths, mssp_error *err) {
    uint32_t pairs = names_count(&lengths->pairs);
    double *by_pair = POOL_NEW(&lengths->numbers.memory, double, pairs);
    for (uint32_t i = 0; by_pair && i < pairs; i++) {
        by_pair[i] = rational_nearest(lengths->length + i);
    }
    lengths->rounded = (branch_lengths_t){by_pair, lengths->pair_of, pairs};
    return lengths->numbers.memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

/* A move that is too long to count may be cut short, unless the agents need it. */
static mssp_status check_needed_moves(const lengths_t *lengths, const mssp_instance *instance,
                                      const durations_t *durations, mssp_error *err) {
    double needed = 0;
    TRY(find_needed_length(instance, lengths->rounded, &needed, err));
    return needed / durations->tick_length <= MAX_TICKS && needed > 0
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_TOO_LARGE,
                      "a move would last over %d ticks of %.40s; choose a coarser resolution",
                      MAX_TICKS, durations->tick);
}

static mssp_status read_resolution(mpq_t tick, const char *resolution, mssp_error *err) {
    bool is_valid = rational_parse(tick, resolution, strlen(resolution), NULL) == MSSP_OK &&
                    rational_nearest(tick) >= SMALLEST_REWARD &&
                    rational_nearest(tick) <= LARGEST_REWARD;
    return is_valid
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_ARGUMENT,
                      "the resolution must be a positive number such as 0.1 or 1/60, not \"%.40s\"",
                      resolution);
}

static mssp_status measure(pool_t *owner, lengths_t *lengths, const mssp_instance *instance,
                           const char *resolution, rounding_t rounding, durations_t *out,
                           mssp_error *err) {
    list_pairs(lengths, instance);
    TRY(add_up_pairs(lengths, err));
    hash_lengths(lengths, out->hash);
    TRY(round_lengths(lengths, err));
    TRY(resolution ? read_resolution(lengths->tick, resolution, err)
                   : choose_tick(instance, lengths->rounded, lengths->tick, err));
    TRY(count_ticks(owner, lengths, rounding, out, err));
    TRY(out->overrun > 0 && rounding == ROUND_NEAREST
            ? check_needed_moves(lengths, instance, out, err)
            : MSSP_OK);
    out->is_noisy = out->is_rounded && out->error <= NEGLIGIBLE_ROUNDING;
    out->resolution = resolution ? out->tick : NULL;
    return MSSP_OK;
}

mssp_status durations_build(pool_t *owner, const mssp_instance *instance, uint32_t reward,
                            const char *resolution, rounding_t rounding, durations_t *out,
                            mssp_error *err) {
    lengths_t lengths = {.model = mssp_instance_model(instance), .reward = reward};
    *out = (durations_t){.reward = reward, .rounding = rounding};
    mssp_status status = measure(owner, &lengths, instance, resolution, rounding, out, err);
    number_pool_release(&lengths.numbers);
    return status;
}

void ticks_to_time(const mssp_instance *instance, mpq_t value) {
    const durations_t *durations = instance_durations(instance);
    RATIONAL(tick);
    mpq_set_str(tick, durations ? durations->tick : "1", 10);
    mpq_mul(value, value, tick);
}

mssp_status durations_copy(pool_t *owner, const mssp_model *model, const durations_t *from,
                           durations_t *to, mssp_error *err) {
    uint32_t branches = model->branches.first[model->choices];
    *to = *from;
    to->tick = pool_copy(owner, from->tick, strlen(from->tick) + 1, 1);
    to->resolution = from->resolution ? to->tick : NULL;
    to->ticks = pool_copy(owner, from->ticks, branches, sizeof *to->ticks);
    to->costs = from->costs ? pool_copy(owner, from->costs, branches, sizeof *to->costs) : NULL;
    return owner->failed ? FAIL_MEMORY(err) : MSSP_OK;
}
