/* No clause has two universal variables, which would nearly always make the formula false at once.
 *
 * Planting fixes a winning play first: each existential variable is a constant, or follows an
 * earlier universal one or its negation. Each clause then gets two variables that always disagree,
 * and as its third one that is always false, or any existential one if the clause is ordinary. */
#include "generate/random_formula.h"
#include "support/error.h"
#include "support/pool.h"

/* A role is a universal variable or ALWAYS, and is negative for the negation. */
enum { ALWAYS = MSSP_MAX_RANDOM_FORMULA + 1, ANY_ROLE = 0 };

typedef struct {
    const mssp_qbf_recipe *recipe;
    random_source_t random;
    int32_t *role, *sign; /* by variable; the signs disguise the roles in ordinary clauses */
    int32_t *candidates;
} generator_t;

static bool is_universal(const mssp_qbf_recipe *recipe, int32_t variable) {
    return (uint32_t)(variable - 1) * recipe->universals % recipe->variables < recipe->universals;
}

static int32_t draw_sign(generator_t *generator) {
    return random_below(&generator->random, 2) == 0 ? 1 : -1;
}

/* An existential variable with that role, other than the two given; 0 if there is none. */
static int32_t draw_existential(generator_t *generator, int32_t role, int32_t first,
                                int32_t second) {
    uint32_t count = 0;
    for (int32_t variable = 1; variable <= (int32_t)generator->recipe->variables; variable++) {
        if ((role == ANY_ROLE || generator->role[variable] == role) &&
            generator->role[variable] != variable && variable != first && variable != second) {
            generator->candidates[count++] = variable;
        }
    }
    return count > 0 ? generator->candidates[random_below(&generator->random, count)] : 0;
}

static void assign_roles(generator_t *generator) {
    uint32_t earlier = 0;
    for (int32_t variable = 1; variable <= (int32_t)generator->recipe->variables; variable++) {
        generator->sign[variable] = draw_sign(generator);
        if (is_universal(generator->recipe, variable)) {
            generator->role[variable] = generator->candidates[earlier++] = variable;
            continue;
        }
        bool follows = earlier > 0 && random_below(&generator->random, 2) == 0;
        int32_t leader =
            follows ? generator->candidates[random_below(&generator->random, earlier)] : ALWAYS;
        generator->role[variable] = draw_sign(generator) * leader;
    }
    /* One true and two false variables make sure that some clause can be drawn. */
    int32_t first = draw_existential(generator, ANY_ROLE, 0, 0);
    int32_t second = draw_existential(generator, ANY_ROLE, first, 0);
    int32_t third = draw_existential(generator, ANY_ROLE, first, second);
    generator->role[first] = ALWAYS;
    generator->role[second] = generator->role[third] = -ALWAYS;
}

static void draw_clause(generator_t *generator, int32_t out[3]) {
    const mssp_qbf_recipe *recipe = generator->recipe;
    do {
        out[0] = (int32_t)random_below(&generator->random, recipe->variables) + 1;
        out[1] = draw_existential(generator, recipe->planted ? -generator->role[out[0]] : ANY_ROLE,
                                  out[0], 0);
    } while (out[1] == 0);
    int32_t third_role = recipe->planted && recipe->exactly_one ? -ALWAYS : ANY_ROLE;
    out[2] = draw_existential(generator, third_role, out[0], out[1]);
    if (!recipe->exactly_one) {
        int32_t shared = draw_sign(generator);
        for (size_t i = 0; i < 3; i++) {
            out[i] *= generator->sign[out[i]] *
                      (recipe->planted && i < 2 ? shared : draw_sign(generator));
        }
    }
}

static mssp_status draw_formula(const mssp_qbf_recipe *recipe, mssp_formula **out,
                                mssp_error *err) {
    SCRATCH_POOL(scratch);
    generator_t generator = {recipe, random_seeded(recipe->seed),
                             POOL_NEW(&scratch, int32_t, recipe->variables + 1),
                             POOL_NEW(&scratch, int32_t, recipe->variables + 1),
                             POOL_NEW(&scratch, int32_t, recipe->variables)};
    if (scratch.failed) {
        return FAIL_MEMORY(err);
    }
    assign_roles(&generator);
    TRY(mssp_formula_new(recipe->variables, out, err));
    for (uint32_t variable = 1; variable <= recipe->variables; variable++) {
        mssp_quantifier quantifier = {variable, is_universal(recipe, (int32_t)variable)};
        TRY(mssp_formula_add_quantifier(*out, quantifier, err));
    }
    for (uint32_t index = 0; index < recipe->clauses; index++) {
        int32_t literals[3];
        draw_clause(&generator, literals);
        TRY(add_sorted_clause(*out, literals, err));
    }
    return MSSP_OK;
}

mssp_status mssp_generate_qbf_formula(const mssp_qbf_recipe *recipe, mssp_formula **out,
                                      mssp_error *err) {
    *out = NULL;
    if (recipe->variables < 3 || recipe->variables > MSSP_MAX_RANDOM_FORMULA ||
        recipe->clauses < 1 || recipe->clauses > MSSP_MAX_RANDOM_FORMULA) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "variables must be from 3 to %d, and clauses from 1 to %d",
                    MSSP_MAX_RANDOM_FORMULA, MSSP_MAX_RANDOM_FORMULA);
    }
    if (recipe->universals > recipe->variables - 3) {
        return FAIL(err, MSSP_ERR_ARGUMENT,
                    "three variables must be existential, so universals must be at most %u",
                    recipe->variables - 3);
    }
    return keep_if_ok(draw_formula(recipe, out, err), out);
}
