#include "solvers/coorhit/offer.h"

#include "multiagent/search/rows.h"

/* An upper bound within rounding of the answer may still belong to a better strategy. */
static const double TIE_SHARE = 1e-12;

static bool stored_policy(void *context, uint32_t number) {
    search_t *search = context;
    if (!search_node(search, number)->has_choice) {
        return false;
    }
    search_stored_choices(search, number, search->explorer.states, search->explorer.choices);
    return true;
}

/* Releases the nodes first, since evaluating the strategy needs as much memory again. */
mssp_status offer_and_restart(search_t *search, bool is_unvalued, mssp_error *err) {
    row_list_t rows = {0};
    RELEASE_ON_RETURN(rows.memory);
    bool is_better =
        is_unvalued || search_upper(search, 0) <= search->answer->value.upper * (1 + TIE_SHARE);
    search->answer->work += explorer_count(&search->explorer);
    if (is_better) {
        rows_add_reached(&rows, &search->explorer, stored_policy, search);
    }
    TRY(search_restart(search, err));
    return is_better ? rows_offer(&rows, search->problem, search->answer, err) : MSSP_OK;
}
