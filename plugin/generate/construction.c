#include "generate/construction.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "support/error.h"

static void begin_choice(construction_t *construction, const char *action) {
    if (construction->status == MSSP_OK) {
        construction->status =
            mssp_builder_begin_choice(construction->builder, construction->next - 1, action,
                                      strlen(action), construction->err);
    }
}

static void add_edge(construction_t *construction, uint32_t to, chance_t chance) {
    if (construction->status != MSSP_OK) {
        return;
    }
    if (chance.numerator == chance.denominator) {
        construction->status =
            mssp_builder_add_edge(construction->builder, to, 1, construction->err);
        return;
    }
    char text[2 * sizeof "18446744073709551615"];
    snprintf(text, sizeof text, "%" PRIu64 "/%" PRIu64, chance.numerator, chance.denominator);
    construction->status = mssp_builder_add_edge_text(construction->builder, to, text, strlen(text),
                                                      construction->err);
}

static void end_choice(construction_t *construction) {
    if (construction->status == MSSP_OK) {
        construction->status = mssp_builder_end_choice(construction->builder, construction->err);
    }
}

void construction_uniform(construction_t *construction, const char *action, const uint32_t *to,
                          uint32_t count) {
    begin_choice(construction, action);
    for (uint32_t i = 0; i < count; i++) {
        add_edge(construction, to[i], (chance_t){1, count});
    }
    end_choice(construction);
}

void construction_move(construction_t *construction, const char *action, uint32_t to) {
    construction_uniform(construction, action, &to, 1);
}

void construction_toss(construction_t *construction, const char *action, chance_t chance,
                       uint32_t to, uint32_t otherwise) {
    begin_choice(construction, action);
    add_edge(construction, to, chance);
    add_edge(construction, otherwise,
             (chance_t){chance.denominator - chance.numerator, chance.denominator});
    end_choice(construction);
}

void construction_state(construction_t *construction, const uint32_t *values) {
    construction->next++;
    for (uint32_t i = 0; i < construction->variables && !construction->memory.failed; i++) {
        (void)VECTOR_PUSH(&construction->memory, construction->values, values ? values[i] : 0);
    }
}

void construction_start(construction_t *construction) {
    (void)VECTOR_PUSH(&construction->memory, construction->starts, construction->next - 1);
}

construction_t construction_begin(const char *const *names, mssp_error *err) {
    construction_t construction = {.names = names, .err = err};
    while (names[construction.variables]) {
        construction.variables++;
    }
    construction.status = mssp_builder_new(&construction.builder, err);
    construction_state(&construction, NULL);
    construction_move(&construction, "stay", GOAL);
    return construction;
}

static mssp_status add_label(const construction_t *construction, const char *name, uint32_t state) {
    uint32_t label = 0;
    TRY(mssp_builder_add_label(construction->builder, name, &label, construction->err));
    return mssp_builder_mark(construction->builder, label, state, construction->err);
}

static mssp_status add_labels(const construction_t *construction) {
    TRY(add_label(construction, "init", construction->starts.at[0]));
    TRY(add_label(construction, "goal", GOAL));
    for (size_t agent = 0; agent < construction->starts.count; agent++) {
        char name[sizeof "start18446744073709551615"];
        snprintf(name, sizeof name, "start%zu", agent + 1);
        TRY(add_label(construction, name, construction->starts.at[agent]));
    }
    return MSSP_OK;
}

static mssp_status add_variable(const construction_t *construction, uint32_t column) {
    uint32_t variable = 0;
    TRY(mssp_builder_add_variable(construction->builder, construction->names[column], false,
                                  &variable, construction->err));
    for (uint32_t state = 0; state < construction->next; state++) {
        uint32_t value = construction->values.at[(size_t)state * construction->variables + column];
        TRY(mssp_builder_set_value(construction->builder, variable, state, value,
                                   construction->err));
    }
    return MSSP_OK;
}

static mssp_status build(const construction_t *construction, mssp_model **out) {
    TRY(construction->memory.failed ? FAIL_MEMORY(construction->err) : construction->status);
    TRY(mssp_builder_end_states(construction->builder, construction->next, construction->err));
    TRY(add_labels(construction));
    for (uint32_t column = 0; column < construction->variables; column++) {
        TRY(add_variable(construction, column));
    }
    return mssp_builder_finish(construction->builder, out, construction->err);
}

mssp_status construction_finish(construction_t *construction, mssp_model **out) {
    *out = NULL;
    mssp_status status = build(construction, out);
    mssp_builder_free(construction->builder);
    pool_release(&construction->memory);
    return status;
}
