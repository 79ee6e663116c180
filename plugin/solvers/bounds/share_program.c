#include "solvers/bounds/share_program.h"

/* A row has a column for every single share up to this many, after which the columns lengthen. */
enum { SINGLE_SHARES = 24 };

/* A time gets a price if an agent can arrive by then with the first chance, and the profile is not
 * over before it with the second. */
static const double LEAST_ARRIVAL = 1e-6, LEAST_LATE = 1e-7;

/* How much the floor and the profile's curve change at a time. The roots give their tails rows too.
 */
static double change_at(const share_program_t *program, uint32_t t) {
    const double *late = program->replies->joint.survival;
    return fabs(sqrt(1 - program->floor[t]) - sqrt(1 - program->floor[t - 1])) * sqrt(late[t]) +
           fabs(sqrt(late[t - 1]) - sqrt(late[t]));
}

/* Rows begin where the curves change, so that each sees about as much of that. */
static void divide_times(share_program_t *program, uint32_t most_rows) {
    const double *late = program->replies->joint.survival;
    uint32_t begin = 0, end = 0;
    while (begin < program->times && program->floor[begin] >= 1 - LEAST_ARRIVAL) {
        begin++;
    }
    double total = 0, since = 0;
    for (end = begin; end < program->times && (end == 0 || late[end - 1] > LEAST_LATE); end++) {
        total += end > begin ? change_at(program, end) : 0;
    }
    for (uint32_t t = begin; t < end; t++) {
        since += t > begin ? change_at(program, t) : 0;
        bool has_room = end - t <= most_rows - program->row_count;
        if (t == begin || has_room ||
            (since * most_rows > total && program->row_count < most_rows)) {
            program->first[program->row_count++] = t;
            since = 0;
        }
    }
    program->first[program->row_count] = end;
}

/* Within a row the weights follow those that the good profile gives one of its agents. */
static void shape_weights(share_program_t *program) {
    const double *late = program->replies->joint.survival;
    for (uint32_t t = 0; t < program->times; t++) {
        program->unit_weight[t] =
            program->others[t] * power(program->floor[t], program->agents - 1);
    }
    for (uint32_t row = 0; row < program->row_count; row++) {
        double full_share = 0;
        for (uint32_t t = program->first[row]; t < program->first[row + 1]; t++) {
            program->unit_weight[t] =
                pow(MAX(late[t], LEAST_LATE), 1 - 1.0 / program->replies->problem->agents);
            full_share += program->unit_weight[t] * (1 - program->floor[t]);
        }
        for (uint32_t t = program->first[row]; t < program->first[row + 1]; t++) {
            program->unit_weight[t] /= full_share;
        }
    }
}

/* Adds columns for what each further share of a row saves, until the savings have faded. */
static void add_savings(share_program_t *program, uint32_t row) {
    linear_program_t *lp = &program->lp;
    for (uint32_t shares = 0, column = 0; shares < program->agents; column++) {
        uint32_t length =
            (uint32_t)MIN(column < SINGLE_SHARES ? 1 : shares / 2, program->agents - shares);
        double saving = 0;
        for (uint32_t t = program->first[row]; t < program->first[row + 1]; t++) {
            double own = program->floor[t];
            saving += program->others[t] * power(own, shares) * (1 - power(own, length));
        }
        if (saving < 1e-10) {
            break;
        }
        program_add_entry(lp, row, lp->objective.count, 1);
        program_add_column(lp, saving / length, length);
        shares += length;
    }
}

share_program_t share_program_new(pool_t *owner, replies_t *replies, const floors_t *floors,
                                  uint32_t group, uint32_t most_rows) {
    window_t window = replies->window;
    uint32_t times =
        (uint32_t)MAX(MIN(window.horizon, floors->horizon), window.first) - window.first;
    share_program_t program = {replies,
                               group,
                               replies->problem->groups[group].count,
                               times,
                               POOL_NEW(owner, double, times),
                               POOL_NEW(owner, double, times),
                               POOL_NEW(owner, uint32_t, most_rows + 1),
                               .unit_weight = POOL_NEW(owner, double, times),
                               .price = POOL_NEW(owner, double, most_rows + 1)};
    if (owner->failed) {
        return program;
    }
    for (uint32_t t = 0; t < times; t++) {
        program.floor[t] = MIN(floor_at(floors, group, window.first + t), 1);
        program.others[t] = joint_floor(replies->problem, floors, group, window.first + t);
    }
    divide_times(&program, most_rows);
    shape_weights(&program);
    for (uint32_t row = 0; row < program.row_count; row++) {
        program_add_row(&program.lp, 0);
        add_savings(&program, row);
    }
    program_add_row(&program.lp, program.agents);
    return program;
}

double share_program_add_plan(share_program_t *program, const curve_t *curve) {
    size_t column = program->lp.objective.count;
    double loss = 0, worth = 0;
    for (uint32_t t = 0; t < program->times; t++) {
        bool is_fixed = t < program->first[0] || t >= program->first[program->row_count];
        loss += is_fixed ? program->unit_weight[t] * (curve->survival[t] - program->floor[t]) : 0;
    }
    for (uint32_t row = 0; row < program->row_count; row++) {
        double share = 0;
        for (uint32_t t = program->first[row]; t < program->first[row + 1]; t++) {
            share += program->unit_weight[t] * (1 - curve->survival[t]);
        }
        if (share > 1e-9) {
            program_add_entry(&program->lp, row, column, -share);
            worth += share * program->price[row];
        }
    }
    program_add_entry(&program->lp, program->row_count, column, 1);
    program_add_column(&program->lp, -MAX(loss, 0), INFINITY);
    return program->agents * (worth - MAX(loss, 0) - program->price[program->row_count]);
}

mssp_status share_program_solve(share_program_t *program, double *weights, mssp_error *err) {
    TRY(program_solve(&program->lp, program->replies->problem->budget, NULL, program->price, err));
    for (uint32_t t = 0; t < program->times; t++) {
        weights[t] = program->unit_weight[t];
    }
    for (uint32_t row = 0; row < program->row_count; row++) {
        for (uint32_t t = program->first[row]; t < program->first[row + 1]; t++) {
            weights[t] *= MAX(program->price[row], 0);
        }
    }
    return MSSP_OK;
}
