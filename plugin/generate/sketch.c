#include "generate/sketch.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "support/error.h"

static void begin_choice(sketch_t *draft, const char *action) {
    if (draft->status == MSSP_OK) {
        draft->status = mssp_builder_begin_choice(draft->builder, draft->next - 1, action,
                                                  strlen(action), draft->err);
    }
}

static void add_edge(sketch_t *draft, uint32_t to, chance_t odds) {
    if (draft->status != MSSP_OK) {
        return;
    }
    if (odds.numerator == odds.denominator) {
        draft->status = mssp_builder_add_edge(draft->builder, to, 1, draft->err);
        return;
    }
    char text[2 * sizeof "18446744073709551615"];
    snprintf(text, sizeof text, "%" PRIu64 "/%" PRIu64, odds.numerator, odds.denominator);
    draft->status = mssp_builder_add_edge_text(draft->builder, to, text, strlen(text), draft->err);
}

static void end_choice(sketch_t *draft) {
    if (draft->status == MSSP_OK) {
        draft->status = mssp_builder_end_choice(draft->builder, draft->err);
    }
}

void sketch_uniform(sketch_t *draft, const char *action, const uint32_t *to, uint32_t count) {
    begin_choice(draft, action);
    for (uint32_t i = 0; i < count; i++) {
        add_edge(draft, to[i], (chance_t){1, count});
    }
    end_choice(draft);
}

void sketch_move(sketch_t *draft, const char *action, uint32_t to) {
    sketch_uniform(draft, action, &to, 1);
}

void sketch_gamble(sketch_t *draft, const char *action, chance_t odds, uint32_t to,
                   uint32_t otherwise) {
    begin_choice(draft, action);
    add_edge(draft, to, odds);
    add_edge(draft, otherwise, (chance_t){odds.denominator - odds.numerator, odds.denominator});
    end_choice(draft);
}

void sketch_state(sketch_t *draft, const uint32_t *values) {
    draft->next++;
    for (uint32_t i = 0; i < draft->variables && !draft->memory.failed; i++) {
        (void)VECTOR_PUSH(&draft->memory, draft->values, values ? values[i] : 0);
    }
}

void sketch_start(sketch_t *draft) {
    (void)VECTOR_PUSH(&draft->memory, draft->starts, draft->next - 1);
}

sketch_t sketch_begin(const char *const *names, mssp_error *err) {
    sketch_t draft = {.names = names, .err = err};
    while (names[draft.variables]) {
        draft.variables++;
    }
    draft.status = mssp_builder_new(&draft.builder, err);
    sketch_state(&draft, NULL);
    sketch_move(&draft, "stay", GOAL);
    return draft;
}

static mssp_status add_label(const sketch_t *draft, const char *name, uint32_t state) {
    uint32_t label = 0;
    TRY(mssp_builder_add_label(draft->builder, name, &label, draft->err));
    return mssp_builder_mark(draft->builder, label, state, draft->err);
}

static mssp_status add_labels(const sketch_t *draft) {
    TRY(add_label(draft, "init", draft->starts.at[0]));
    TRY(add_label(draft, "goal", GOAL));
    for (size_t agent = 0; agent < draft->starts.count; agent++) {
        char name[sizeof "start18446744073709551615"];
        snprintf(name, sizeof name, "start%zu", agent + 1);
        TRY(add_label(draft, name, draft->starts.at[agent]));
    }
    return MSSP_OK;
}

static mssp_status add_variable(const sketch_t *draft, uint32_t column) {
    uint32_t variable = 0;
    TRY(mssp_builder_add_variable(draft->builder, draft->names[column], false, &variable,
                                  draft->err));
    for (uint32_t state = 0; state < draft->next; state++) {
        uint32_t value = draft->values.at[(size_t)state * draft->variables + column];
        TRY(mssp_builder_set_value(draft->builder, variable, state, value, draft->err));
    }
    return MSSP_OK;
}

static mssp_status build(const sketch_t *draft, mssp_model **out) {
    TRY(draft->memory.failed ? FAIL_MEMORY(draft->err) : draft->status);
    TRY(mssp_builder_end_states(draft->builder, draft->next, draft->err));
    TRY(add_labels(draft));
    for (uint32_t column = 0; column < draft->variables; column++) {
        TRY(add_variable(draft, column));
    }
    return mssp_builder_finish(draft->builder, out, draft->err);
}

mssp_status sketch_finish(sketch_t *draft, mssp_model **out) {
    *out = NULL;
    mssp_status status = build(draft, out);
    mssp_builder_free(draft->builder);
    pool_release(&draft->memory);
    return status;
}
