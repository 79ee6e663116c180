/* The three ways to name states. */
#include <stdlib.h>
#include <string.h>

#include "model/select/expression.h"
#include "support/sort.h"

static const char DIGITS[] = "0123456789";

static mssp_status select_numbers(pool_t *scratch, const mssp_model *model, const char *text,
                                  state_list_t *found, mssp_error *err) {
    const char *at = text;
    do {
        at += strspn(at, " ");
        size_t length = strspn(at, DIGITS);
        unsigned long long state = strtoull(at, NULL, 10);
        const char *next = at + length + strspn(at + length, " ");
        if (length == 0 || (*next != ',' && *next != '\0')) {
            return FAIL(err, MSSP_ERR_INPUT,
                        "expected state numbers with commas between them, found '%.200s'", text);
        }
        if (state >= model->states) {
            return FAIL(err, MSSP_ERR_INPUT, "there is no state %.*s: the last state is %u",
                        (int)MIN(length, 40), at, model->states - 1);
        }
        (void)VECTOR_PUSH(scratch, *found, (uint32_t)state);
        at = next;
    } while (*at++ == ',');
    found->count = sort_distinct(found->at, found->count);
    return MSSP_OK;
}

mssp_status select_by_condition(pool_t *owner, const scope_t *scope, const char *text,
                                state_list_t *found, mssp_error *err) {
    expression_t expression = {0};
    const mssp_model *model = scope->model;
    TRY(expression_parse(owner, scope, text, &expression, err));
    operand_t *stack = POOL_NEW(owner, operand_t, expression.count);
    for (uint32_t state = 0; state < model->states && !owner->failed; state++) {
        if (expression_holds(&expression, model, state, stack)) {
            (void)VECTOR_PUSH(owner, *found, state);
        }
    }
    return MSSP_OK;
}

static mssp_status find_states(pool_t *scratch, const mssp_model *model, const char *text,
                               state_list_t *found, mssp_error *err) {
    uint32_t label = 0;
    /* Numbers come first: a label that looks like one can still be named in quotes. */
    if (text[strspn(text, "0123456789, ")] == '\0' && strpbrk(text, DIGITS)) {
        return select_numbers(scratch, model, text, found, err);
    }
    if (mssp_model_find_label(model, text, &label)) {
        *found = model->labels.at[label];
        return MSSP_OK;
    }
    return select_by_condition(scratch, &(scope_t){.model = model}, text, found, err);
}

mssp_status mssp_model_select(const mssp_model *model, const char *text, mssp_state_set *out,
                              mssp_error *err) {
    SCRATCH_POOL(scratch);
    state_list_t found = {0};
    TRY(find_states(&scratch, model, text, &found, err));
    *out = (mssp_state_set){0};
    out->states = scratch.failed ? NULL : calloc(found.count + 1, sizeof *out->states);
    TRY(out->states ? MSSP_OK : FAIL_MEMORY(err));
    if (found.count > 0) {
        memcpy(out->states, found.at, found.count * sizeof *found.at);
        out->count = (uint32_t)found.count;
    }
    return MSSP_OK;
}

void mssp_state_set_free(mssp_state_set *set) {
    if (set) {
        free(set->states);
        *set = (mssp_state_set){0};
    }
}
