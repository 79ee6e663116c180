#include "explicit/layout.h"

#include <inttypes.h>
#include <stdlib.h>

#include "support/error.h"

static size_t first_renumbered(const tra_layout *layout, uint32_t state) {
    size_t begin = 0, end = layout->renumbered.count;
    while (begin < end) {
        size_t middle = begin + (end - begin) / 2;
        bool is_below = layout->renumbered.at[middle].state < state;
        begin = is_below ? middle + 1 : begin;
        end = is_below ? end : middle;
    }
    return begin;
}

mssp_status layout_find_choice(const tra_layout *layout, uint32_t state, uint32_t choices,
                               uint64_t number, uint32_t *position, mssp_error *err) {
    uint32_t matches = number < choices;
    *position = (uint32_t)number;
    for (size_t i = first_renumbered(layout, state);
         i < layout->renumbered.count && layout->renumbered.at[i].state == state; i++) {
        renumbered_choice choice = layout->renumbered.at[i];
        matches -= choice.position == number;
        matches += choice.number == number;
        *position = choice.number == number ? choice.position : *position;
    }
    return matches == 1 ? MSSP_OK
                        : FAIL(err, MSSP_ERR_INPUT, "state %u of the model has %s choice %" PRIu64,
                               state, matches == 0 ? "no" : "more than one", number);
}

static int compare_dropped(const void *left_item, const void *right_item) {
    const dropped_transition *left = left_item, *right = right_item;
    if (left->state != right->state) {
        return left->state < right->state ? -1 : 1;
    }
    if (left->choice != right->choice) {
        return left->choice < right->choice ? -1 : 1;
    }
    return (left->successor > right->successor) - (left->successor < right->successor);
}

bool layout_has_dropped(tra_layout *layout, mssp_transition where) {
    dropped_transition key = {where.state, where.choice, where.successor};
    if (layout->dropped.count == 0) {
        return false;
    }
    if (!layout->is_dropped_sorted) {
        qsort(layout->dropped.at, layout->dropped.count, sizeof key, compare_dropped);
        layout->is_dropped_sorted = true;
    }
    return bsearch(&key, layout->dropped.at, layout->dropped.count, sizeof key, compare_dropped);
}
