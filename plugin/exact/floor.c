#include "exact/floor.h"

enum { MAX_BYTES = 1 << 28, BYTES_PER_INTEGER = 48 };

void integer_floor_after(const integer_floor *curves, uint32_t choice, uint32_t step, mpz_t out) {
    const arena *field = curves->field;
    mpz_set_ui(out, 0);
    for (uint32_t e = field->first_edge[choice]; e < field->first_edge[choice + 1]; e++) {
        mpz_addmul(out, curves->probability + e,
                   integer_floor_at(curves, field->successor[e], step - 1));
    }
    mpz_fdiv_q_2exp(out, out, curves->bits);
}

static void fill_step(integer_floor *curves, uint32_t step, mpz_t after) {
    const arena *field = curves->field;
    for (uint32_t s = 0; s < field->states; s++) {
        mpz_ptr lowest = curves->lowest + (size_t)step * field->states + s;
        for (uint32_t c = field->first_choice[s];
             step >= field->distance[s] && c < field->first_choice[s + 1]; c++) {
            integer_floor_after(curves, c, step, after);
            if (c == field->first_choice[s] || mpz_cmp(after, lowest) < 0) {
                mpz_set(lowest, after);
            }
        }
    }
}

static void build_floor(numbers *owner, budget *limits, const odds *exact, integer_floor *curves) {
    const arena *field = exact->field;
    curves->probability = new_integers(owner, field->edges);
    curves->lowest = new_integers(owner, (size_t)curves->length * field->states);
    curves->one = new_integers(owner, 1);
    mpz_ptr after = new_integers(owner, 1);
    if (owner->memory.failed) {
        return;
    }
    mpz_setbit(curves->one, curves->bits);
    for (uint32_t e = 0; e < field->edges; e++) {
        scale_down(curves->probability + e, exact->probability + e, curves->bits);
    }
    for (uint32_t step = 1;
         step < curves->length && !budget_spend(limits, 30 * (size_t)field->edges); step++) {
        fill_step(curves, step, after);
    }
}

mssp_status integer_floors(numbers *owner, problem *task, const odds *teams, mp_bitcnt_t bits,
                           size_t length, integer_floor **out, mssp_error *err) {
    size_t step_bytes = 1;
    for (uint32_t t = 0; t < task->team_count; t++) {
        step_bytes += task->teams[t].field.states * (BYTES_PER_INTEGER + bits / 4);
    }
    length = more(fewer(length, fewer(MAX_BYTES, task->limits.memory / 4) / step_bytes), 1);
    *out = POOL_NEW(&owner->memory, integer_floor, task->team_count);
    for (uint32_t t = 0; t < task->team_count && !owner->memory.failed; t++) {
        (*out)[t] =
            (integer_floor){.field = teams[t].field, .bits = bits, .length = (uint32_t)length};
        build_floor(owner, &task->limits, &teams[t], &(*out)[t]);
    }
    return owner->memory.failed ? FAIL_MEMORY(err) : MSSP_OK;
}
