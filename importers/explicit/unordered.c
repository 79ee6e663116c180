/* Holds the transitions of PRISM's -exportunordered until all can be handed on in order. */
#include <stdlib.h>

#include "explicit/transitions.h"

static uint32_t hold_text(tra_parser *tra, span text) {
    return names_add(&tra->held_memory, &tra->texts, text.at, span_length(text));
}

static span held_text(const tra_parser *tra, uint32_t number) {
    return span_of(names_at(&tra->texts, number));
}

mssp_status hold_transition(tra_parser *tra, const transition *next, mssp_error *err) {
    held_transition held = {(uint32_t)next->state,
                            (uint32_t)next->successor,
                            hold_text(tra, next->probability),
                            hold_text(tra, next->action),
                            next->choice,
                            tra->lines->number};
    return !tra->held_memory.failed && VECTOR_PUSH(&tra->held_memory, tra->held, held)
               ? MSSP_OK
               : FAIL_MEMORY(err);
}

static int compare_held(const void *left_item, const void *right_item) {
    const held_transition *left = left_item, *right = right_item;
    if (left->state != right->state) {
        return left->state < right->state ? -1 : 1;
    }
    if (left->choice != right->choice) {
        return left->choice < right->choice ? -1 : 1;
    }
    return (left->line > right->line) - (left->line < right->line);
}

mssp_status add_held_transitions(tra_parser *tra, mssp_error *err) {
    tra->lines->number = tra->counts_line;
    TRY(check_transition_count(tra, tra->held.count, err));
    if (tra->held.count > 1) {
        qsort(tra->held.at, tra->held.count, sizeof *tra->held.at, compare_held);
    }
    for (size_t i = 0; i < tra->held.count; i++) {
        held_transition held = tra->held.at[i];
        transition next = {held.state, held.choice, held.successor,
                           held_text(tra, held.probability), held_text(tra, held.action)};
        tra->lines->number = held.line;
        TRY(add_transition(tra, &next, err));
    }
    return MSSP_OK;
}
