/* The grammar of the properties that mssp answers. Every other form is refused by its name. */
#ifndef MSSP_PROPERTIES_FORM_H
#define MSSP_PROPERTIES_FORM_H

#include <mssp/properties.h>

#include "model/select/expression.h"
#include "properties/tokens.h"

/* The parts of a property. One that it lacks is empty. */
typedef struct {
    bool is_chance;
    bool counts_reward;
    phrase reward; /* a name in quotes or a number */
    phrase bound;
    bool is_strict;
    phrase allowed, goal;   /* allowed U goal */
    bool is_always;         /* G: the goal is any state where `goal` fails */
    mssp_relation relation; /* of the operator's value to the threshold */
    phrase threshold;
    bool is_quantile; /* it asks for the least bound at which the threshold is met */
    bool has_filter;
    bool filter_prints;   /* so its value is the initial state's, however many states it has */
    phrase filter_states; /* empty for all */
} property_form;

/* The scope tells names from operators. Without choices, min and max are the same. */
mssp_status form_parse(phrase words, const scope_t *scope, bool has_choices, property_form *out,
                       mssp_error *err);

#endif
