/* A model under construction: builder.c has its states, edges.c its choices' contents, and
 * annotate.c its labels and variables. */
#ifndef MSSP_MODEL_BUILDER_H
#define MSSP_MODEL_BUILDER_H

#include <mssp/builder.h>

#include "model/model.h"
#include "support/error.h"

typedef enum { BETWEEN_CHOICES, IN_CHOICE, ANNOTATING, FINISHED } builder_stage;

typedef struct {
    uint32_t successor;
    uint32_t fraction; /* as in mssp_model */
    double weight;
} pending_edge;

/* The choice that normalising changes most, measured against its smallest probability. */
typedef struct {
    uint32_t state, choice;
    double sum, severity;
} correction;

struct mssp_builder {
    mssp_model *model; /* its pool owns the four arrays that follow */
    VECTOR(uint32_t) first_choice, first_edge, successor;
    VECTOR(double) weight;
    builder_stage stage;
    uint32_t highest_successor, deadlocks, first_deadlock;
    correction worst;

    pool scratch;
    VECTOR(pending_edge) row;
    name_table spellings; /* of the weights that needed rational arithmetic */
    VECTOR(pending_edge) spelled;
};

/* Fails unless the builder is at `stage`. */
mssp_status builder_expect(const mssp_builder *builder, builder_stage stage, mssp_error *err);

/* Appends a choice whose edges ascend. False if memory ran out. */
bool builder_append_row(mssp_builder *builder, const pending_edge *row, size_t count);

mssp_status check_name(const char *kind, const char *name, size_t length, mssp_error *err);

#endif
