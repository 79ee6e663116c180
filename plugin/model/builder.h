/* A model under construction: builder.c has its states, edges.c its choices' contents, annotate.c
 * its labels and variables, and build_rewards.c its rewards. */
#ifndef MSSP_MODEL_BUILDER_H
#define MSSP_MODEL_BUILDER_H

#include <mssp/builder.h>

#include "model/model.h"
#include "support/error.h"

typedef enum { BETWEEN_CHOICES, IN_CHOICE, ANNOTATING, FINISHED } builder_stage_t;

typedef struct {
    uint32_t successor;
    uint32_t fraction; /* as in mssp_model */
    double weight;
} pending_edge_t;

/* The choice that normalising changes most, measured against its smallest probability. */
typedef struct {
    uint32_t state, choice;
    double sum, severity;
} correction_t;

/* One of the edges that were added up to `edge`. A reward may tell them apart again. */
typedef struct {
    uint32_t edge, fraction;
    double weight;
} repeat_t;

struct mssp_builder {
    mssp_model *model; /* its pool owns the four arrays that follow */
    VECTOR(uint32_t) first_choice, first_edge, successor;
    VECTOR(double) weight;
    builder_stage_t stage;
    uint32_t highest_successor, deadlocks, first_deadlock;
    correction_t worst;

    pool_t scratch;
    VECTOR(pending_edge_t) row;
    name_table_t spellings; /* of the weights that needed rational arithmetic */
    VECTOR(pending_edge_t) spelled;
    VECTOR(pending_edge_t) unsorted;
    VECTOR(uint64_t) keys;
    VECTOR(repeat_t) repeats;
    name_table_t reward_spellings;
    VECTOR(uint32_t) spelled_rewards;
};

/* Fails unless the builder is at `stage`. */
mssp_status builder_expect(const mssp_builder *builder, builder_stage_t stage, mssp_error *err);

/* Appends a choice whose edges ascend. False if memory ran out. */
bool builder_append_row(mssp_builder *builder, const pending_edge_t *row, size_t count);

/* Sets a declared variable in `count` states from `first` on. Neither they nor the values are
 * checked. */
mssp_status builder_set_values(mssp_builder *builder, uint32_t variable, uint32_t first,
                               const int64_t *values, uint32_t count, mssp_error *err);

/* Records that a variable has no value in `state`; with NONE, that no variable has. */
mssp_status builder_mark_unknown(mssp_builder *builder, uint32_t variable, uint32_t state,
                                 mssp_error *err);

/* Finds the labels that builder_mark_unknown() makes, which may also have been read from a file. */
void link_unknown_values(mssp_model *model);

mssp_status check_name(const char *kind, const char *name, size_t length, mssp_error *err);

#endif
