/* The grammar of the properties that mssp answers. Every other form is refused by its name. */
#ifndef MSSP_PROPERTIES_FORM_H
#define MSSP_PROPERTIES_FORM_H

#include "model/select/expression.h"
#include "properties/tokens.h"

/* The parts of a property. One that it lacks is empty. */
typedef struct {
    bool is_chance;
    bool counts_reward;
    phrase reward; /* a name in quotes or a number */
    phrase bound;
    bool is_strict;
    phrase allowed, goal; /* allowed U goal */
    phrase filter_states;
} property_form;

/* The scope tells names from operators, and the model whether min and max differ. */
mssp_status form_parse(phrase words, const scope_t *scope, property_form *out, mssp_error *err);

#endif
