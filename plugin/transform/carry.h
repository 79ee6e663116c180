/* Carries strategies between an instance and its reduction. */
#ifndef MSSP_TRANSFORM_CARRY_H
#define MSSP_TRANSFORM_CARRY_H

#include "model/strategy.h"

/* The same strategy on `to`, in either direction. If the timer is added or dropped, its position in
 * a row stands for the row's time. */
mssp_status carry_strategy(const mssp_strategy *from, const mssp_instance *to, mssp_strategy **out,
                           mssp_error *err);

/* The plan of a lone agent that takes the choices of a table with times wherever it has a row.
 * Unlike the table it also does so after a moment without one, which keeps an optimum optimal. */
mssp_status plan_of_table(const mssp_strategy *table, mssp_strategy **out, mssp_error *err);

static inline bool has_rows_without_times(const mssp_strategy *strategy) {
    return strategy->table.rows > 0 && !strategy->times;
}

#endif
