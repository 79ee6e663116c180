/* Builds a model one choice at a time, in ascending order of states.
 *
 * Edges of probability 0 are dropped and repeated successors are added up. A choice must sum to
 * within 0.005 of 1, and is normalised wherever it is used. A state without choices gets a
 * self-loop and a note.
 *
 * A double, and a decimal of up to 17 significant digits, stand for the shortest decimal that
 * reads back as the same double: 0.10000000000000001 is 1/10. Fractions and longer decimals stand
 * for themselves. Exact solving and the model's hash both follow this rule.
 *
 * After a failure the builder is fit only for mssp_builder_free(). */
#ifndef MSSP_BUILDER_H
#define MSSP_BUILDER_H

#include <mssp/model.h>

MSSP_BEGIN_API

typedef struct mssp_builder mssp_builder;

MSSP_API mssp_status mssp_builder_new(mssp_builder **out, mssp_error *err);
MSSP_API void mssp_builder_free(mssp_builder *builder);

/* Opens the next choice of `state`, which may not be below the last one given. `action` is
 * `length` bytes without a terminator; 0 bytes leave the choice unnamed. */
MSSP_API mssp_status mssp_builder_begin_choice(mssp_builder *builder, uint32_t state,
                                               const char *action, size_t length, mssp_error *err);
MSSP_API mssp_status mssp_builder_add_edge(mssp_builder *builder, uint32_t successor,
                                           double probability, mssp_error *err);
/* `text` is `length` bytes: a decimal ("0.25", "1e-7") or a fraction ("1/3"), in any locale. */
MSSP_API mssp_status mssp_builder_add_edge_text(mssp_builder *builder, uint32_t successor,
                                                const char *text, size_t length, mssp_error *err);
/* Closes the choice; the error for a bad sum names the state, the choice and the sum. */
MSSP_API mssp_status mssp_builder_end_choice(mssp_builder *builder, mssp_error *err);

/* Fixes the number of states. No choice may follow; labels and variables may only follow. */
MSSP_API mssp_status mssp_builder_end_states(mssp_builder *builder, uint32_t states,
                                             mssp_error *err);

/* Declares a label, or finds the one of that name. */
MSSP_API mssp_status mssp_builder_add_label(mssp_builder *builder, const char *name,
                                            uint32_t *label, mssp_error *err);
MSSP_API mssp_status mssp_builder_mark(mssp_builder *builder, uint32_t label, uint32_t state,
                                       mssp_error *err);

/* Declares a variable, which is 0 (false) in every state until it is set. */
MSSP_API mssp_status mssp_builder_add_variable(mssp_builder *builder, const char *name,
                                               bool is_boolean, uint32_t *variable,
                                               mssp_error *err);
MSSP_API mssp_status mssp_builder_set_value(mssp_builder *builder, uint32_t variable,
                                            uint32_t state, int64_t value, mssp_error *err);

/* Declares a reward structure, which is 0 everywhere until it is set. `name` may be "". Like
 * labels, rewards come after the states have ended. A reward's `text` is a decimal or a fraction.
 */
MSSP_API mssp_status mssp_builder_add_reward(mssp_builder *builder, const char *name,
                                             uint32_t *reward, mssp_error *err);
MSSP_API mssp_status mssp_builder_set_state_reward(mssp_builder *builder, uint32_t reward,
                                                   uint32_t state, const char *text, size_t length,
                                                   mssp_error *err);

/* Records why a structure could not be read. Choosing it then fails with the first such `reason`.
 */
MSSP_API mssp_status mssp_builder_set_reward_fault(mssp_builder *builder, uint32_t reward,
                                                   const char *reason, mssp_error *err);

#define MSSP_EVERY UINT32_MAX

typedef struct {
    uint32_t state, choice;
    uint32_t successor; /* or MSSP_EVERY */
    uint32_t
        repeat; /* among the choice's edges to that successor, in the order added; or MSSP_EVERY */
} mssp_transition;

MSSP_API mssp_status mssp_builder_set_transition_reward(mssp_builder *builder, uint32_t reward,
                                                        mssp_transition where, const char *text,
                                                        size_t length, mssp_error *err);

MSSP_API mssp_status mssp_builder_add_note(mssp_builder *builder, const char *note,
                                           mssp_error *err);

/* Hands over the model. The builder must still be freed. */
MSSP_API mssp_status mssp_builder_finish(mssp_builder *builder, mssp_model **out, mssp_error *err);

MSSP_END_API
#endif
