#include "solvers/simplify/plans.h"

#include "solvers/simplify/changes.h"
#include "solvers/simplify/edit.h"

/* Each plan is tried in the place of this many others at most. */
enum { MAX_PARTNERS = 16 };

/* A change has the plan `first` made deterministic, or replaced by the plan `choice`. */
static mssp_status apply_to_plans(void *context, const changes_t *changes, mssp_strategy **out,
                                  mssp_error *err) {
    edit_t edit = edit_begin(context);
    for (size_t i = 0; i < changes->count && !edit.memory.failed; i++) {
        const change_t *change = &changes->at[i];
        edited_plan_t *edited = &edit.plans[change->first];
        if (change->is_made && change->choice == NONE) {
            edit_rule(&edit, (uint32_t)change->first);
        } else if (change->is_made && edited->replacement == change->first) {
            edited->replacement = change->choice;
        }
    }
    return edit_finish(&edit, out, err);
}

/* Releases `memory`. */
static mssp_status try_plan_changes(simplifier_t *simplifier, pool_t *memory, changes_t *changes,
                                    mssp_error *err) {
    mssp_strategy *original = mssp_strategy_retain(simplifier->strategy);
    mssp_status status = memory->failed
                             ? FAIL_MEMORY(err)
                             : try_changes(simplifier, changes, apply_to_plans, original, err);
    mssp_strategy_free(original);
    pool_release(memory);
    return status;
}

mssp_status make_rules_deterministic(simplifier_t *simplifier, mssp_error *err) {
    const mssp_strategy *profile = simplifier->strategy;
    pool_t memory = {0};
    changes_t changes = {0};
    for (size_t plan = 0; plan < profile->plans.count; plan++) {
        if (profile->rules.at[profile->plans.at[plan].rule].weights) {
            (void)VECTOR_PUSH(&memory, changes, (change_t){.first = plan, .choice = NONE});
        }
    }
    return try_plan_changes(simplifier, &memory, &changes, err);
}

typedef struct {
    uint32_t agents, team;
    size_t size;
} plan_use_t;

static plan_use_t *count_uses(pool_t *owner, const problem_t *problem,
                              const mssp_strategy *profile) {
    plan_use_t *uses = POOL_NEW(owner, plan_use_t, profile->plans.count);
    for (uint32_t agent = 0; uses && agent < profile->agents; agent++) {
        const mssp_plan *plan = &profile->plans.at[profile->plan_of[agent]];
        plan_use_t *use = &uses[profile->plan_of[agent]];
        *use =
            (plan_use_t){use->agents + 1, mssp_instance_team(problem->instance, agent),
                         profile->rules.at[plan->rule].weights ? SIZE_MAX : plan->departure_count};
    }
    return uses;
}

/* This order has no cycles, so neither have the replacements. */
static bool may_replace(const plan_use_t *uses, uint32_t plan, uint32_t by) {
    const plan_use_t *old = &uses[plan], *new = &uses[by];
    return old->agents > 0 && new->agents > 0 && old->team == new->team &&
           (new->size < old->size || (new->size == old->size &&by < plan));
}

mssp_status merge_plans(simplifier_t *simplifier, mssp_error *err) {
    const mssp_strategy *profile = simplifier->strategy;
    uint32_t count = mssp_strategy_plans(profile);
    pool_t memory = {0};
    changes_t changes = {0};
    plan_use_t *uses = count_uses(&memory, simplifier->problem, profile);
    for (uint32_t plan = 0; uses && plan < count; plan++) {
        for (uint32_t by = 0, partners = 0; by < count && partners < MAX_PARTNERS; by++) {
            if (may_replace(uses, plan, by)) {
                /* Plans with few agents come first, each with its first partner. */
                double risk = uses[plan].agents * (double)++partners;
                (void)VECTOR_PUSH(&memory, changes,
                                  (change_t){.risk = risk, .first = plan, .choice = by});
            }
        }
    }
    return try_plan_changes(simplifier, &memory, &changes, err);
}
