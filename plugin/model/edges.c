/* The edges of the open choice. Doubles do wherever they can, and rationals elsewhere. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "model/builder.h"
#include "support/rational.h"
#include "support/sort.h"

/* Bounds the memory for remembered fractions, in a file where few of them repeat. */
enum { MAX_SPELLINGS = 1 << 16 };
/* Files round their probabilities, so a sum this near to 1 is normalised and not refused. A weight
 * must stay clear of the subnormal doubles, which hold fewer digits. */
static const double SUM_TOLERANCE = 0.005, SMALLEST_WEIGHT = 1e-300;

static mssp_status refuse_weight(double weight, mssp_error *err) {
    if (!isfinite(weight) || (weight >= 0 && weight < SMALLEST_WEIGHT)) {
        return FAIL(err, MSSP_ERR_INPUT, "a probability must be 0 or lie between 1e-300 and 1");
    }
    char text[NUMBER_TEXT_SIZE];
    number_format(weight, text);
    return FAIL(err, MSSP_ERR_INPUT, "the probability %s is negative", text);
}

static mssp_status push_edge(mssp_builder *builder, pending_edge_t edge, mssp_error *err) {
    if (builder->stage != IN_CHOICE) {
        return builder_expect(builder, IN_CHOICE, err);
    }
    if (!(edge.weight >= SMALLEST_WEIGHT && edge.weight <= DBL_MAX)) {
        return edge.weight == 0 ? MSSP_OK : refuse_weight(edge.weight, err);
    }
    return VECTOR_PUSH(&builder->scratch, builder->row, edge) ? MSSP_OK : FAIL_MEMORY(err);
}

mssp_status mssp_builder_add_edge(mssp_builder *builder, uint32_t successor, double probability,
                                  mssp_error *err) {
    return push_edge(builder, (pending_edge_t){.successor = successor, .weight = probability}, err);
}

/* Keeps a fraction only if the nearest double stands for another number. */
static mssp_status set_weight(mssp_model *model, const mpq_t exact, pending_edge_t *edge,
                              mssp_error *err) {
    edge->weight = rational_nearest(exact);
    edge->fraction = 0;
    if (!isfinite(edge->weight) || (edge->weight == 0 && mpq_sgn(exact) != 0)) {
        return refuse_weight(edge->weight, err);
    }
    RATIONAL(plain);
    rational_set_double(plain, edge->weight);
    bool same = mpq_equal(plain, exact);
    if (same) {
        return MSSP_OK;
    }
    char *text = rational_text(exact);
    size_t length = text ? strlen(text) : 0;
    edge->fraction = text ? names_add(&model->memory, &model->fractions, text, length) + 1 : 0;
    free(text);
    if (length > MAX_NUMBER_LENGTH) {
        return FAIL(err, MSSP_ERR_INPUT,
                    "as a fraction, a probability is longer than the limit of %d characters",
                    MAX_NUMBER_LENGTH);
    }
    return edge->fraction ? MSSP_OK : FAIL_MEMORY(err);
}

/* An exact export repeats a few fractions millions of times, so their spellings are remembered. */
static mssp_status read_exactly(mssp_builder *builder, const char *text, size_t length,
                                pending_edge_t *edge, mssp_error *err) {
    uint32_t known = names_find(&builder->spellings, text, length);
    if (known != NONE) {
        *edge = builder->spelled.at[known];
        return MSSP_OK;
    }
    RATIONAL(exact);
    TRY(rational_parse(exact, text, length, err));
    TRY(set_weight(builder->model, exact, edge, err));

    if (builder->spelled.count < MAX_SPELLINGS &&
        VECTOR_PUSH(&builder->scratch, builder->spelled, *edge)) {
        names_add(&builder->scratch, &builder->spellings, text, length);
    }
    return builder->scratch.failed ? FAIL_MEMORY(err) : MSSP_OK;
}

mssp_status mssp_builder_add_edge_text(mssp_builder *builder, uint32_t successor, const char *text,
                                       size_t length, mssp_error *err) {
    pending_edge_t edge = {0};
    decimal_t number;
    if (decimal_scan(text, length, &number) && number.significant <= DBL_DECIMAL_DIG) {
        edge.weight = decimal_value(&number, text, length);
        if (edge.weight == 0 && number.significant > 0) {
            return refuse_weight(0, err);
        }
    } else {
        TRY(builder_expect(builder, IN_CHOICE, err));
        TRY(read_exactly(builder, text, length, &edge, err));
    }
    edge.successor = successor;
    return push_edge(builder, edge, err);
}

/* In doubles, 0.1 + 0.2 would not be 0.3, and the hash would depend on the order of the lines. */
static mssp_status add_up(mssp_model *model, const pending_edge_t *repeats, size_t count,
                          pending_edge_t *out, mssp_error *err) {
    RATIONAL(sum);
    RATIONAL(term);
    decimal_sum_t decimals = {0};
    for (size_t i = 0; i < count; i++) {
        if (repeats[i].fraction) {
            mpq_set_str(term, names_at(&model->fractions, repeats[i].fraction - 1), 10);
        } else if (decimal_sum_add(&decimals, repeats[i].weight)) {
            continue;
        } else {
            rational_set_double(term, repeats[i].weight);
        }
        mpq_add(sum, sum, term);
    }
    decimal_sum_total(&decimals, term);
    mpq_add(sum, sum, term);
    out->successor = repeats->successor;
    return set_weight(model, sum, out, err);
}

/* Repeats of a successor keep their order. False if memory ran out. */
static bool sort_by_successor(mssp_builder *builder) {
    size_t count = builder->row.count;
    if (!VECTOR_RESERVE(&builder->scratch, builder->unsorted, count) ||
        !VECTOR_RESERVE(&builder->scratch, builder->keys, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        builder->unsorted.at[i] = builder->row.at[i];
        builder->keys.at[i] = (uint64_t)builder->row.at[i].successor << 32 | i;
    }
    sort_uint64(builder->keys.at, count);
    for (size_t i = 0; i < count; i++) {
        builder->row.at[i] = builder->unsorted.at[(uint32_t)builder->keys.at[i]];
    }
    return true;
}

/* The sum becomes the next edge of the row. */
static mssp_status merge_repeats(mssp_builder *builder, const pending_edge_t *repeats, size_t count,
                                 pending_edge_t *out, mssp_error *err) {
    uint32_t edge = (uint32_t)(builder->weight.count + builder->row.count);
    for (size_t i = 0; i < count; i++) {
        if (!VECTOR_PUSH(&builder->scratch, builder->repeats,
                         (repeat_t){edge, repeats[i].fraction, repeats[i].weight})) {
            return FAIL_MEMORY(err);
        }
    }
    return add_up(builder->model, repeats, count, out, err);
}

static mssp_status sort_row(mssp_builder *builder, mssp_error *err) {
    pending_edge_t *row = builder->row.at;
    size_t count = builder->row.count;
    if (count == 2 && row[0].successor > row[1].successor) {
        pending_edge_t first = row[1];
        row[1] = row[0];
        row[0] = first;
        return MSSP_OK;
    }
    if (!sort_by_successor(builder)) {
        return FAIL_MEMORY(err);
    }
    builder->row.count = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && row[end].successor == row[first].successor) {
            end++;
        }
        pending_edge_t merged = row[first];
        TRY(end - first > 1 ? merge_repeats(builder, row + first, end - first, &merged, err)
                            : MSSP_OK);
        row[builder->row.count++] = merged;
    }
    return MSSP_OK;
}

bool builder_append_row(mssp_builder *builder, const pending_edge_t *row, size_t count) {
    mssp_model *model = builder->model;
    pool_t *owner = &model->memory;
    if (!VECTOR_RESERVE(owner, builder->successor, count) ||
        !VECTOR_RESERVE(owner, builder->weight, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (row[i].fraction) {
            while (model->fraction.count < builder->weight.count &&
                   VECTOR_PUSH(owner, model->fraction, 0)) {
            }
            (void)VECTOR_PUSH(owner, model->fraction, row[i].fraction);
        }
        builder->successor.at[builder->successor.count++] = row[i].successor;
        builder->weight.at[builder->weight.count++] = row[i].weight;
    }
    return VECTOR_PUSH(owner, builder->first_edge, (uint32_t)builder->weight.count) &&
           !owner->failed;
}

static mssp_status check_sum(mssp_builder *builder, double sum, double smallest, mssp_error *err) {
    uint32_t state = (uint32_t)builder->first_choice.count - 1;
    uint32_t choice = (uint32_t)builder->first_edge.count - 1 - builder->first_choice.at[state];
    double miss = fabs(sum - 1);
    double shown = sum < 10 ? rint(sum * 1e14) / 1e14 : MIN(sum, DBL_MAX); /* without the noise */
    if (miss > SUM_TOLERANCE * (1 + 1e-9)) {
        char text[NUMBER_TEXT_SIZE];
        number_format(shown, text);
        return FAIL(err, MSSP_ERR_INPUT,
                    "the probabilities of choice %u of state %u sum to %s, not 1", choice, state,
                    text);
    }
    /* What the summing itself rounds off is no correction. */
    double severity = (miss - (double)builder->row.count * DBL_EPSILON) / smallest;
    if (severity > builder->worst.severity) {
        builder->worst = (correction_t){state, choice, shown, severity};
    }
    return MSSP_OK;
}

mssp_status mssp_builder_end_choice(mssp_builder *builder, mssp_error *err) {
    TRY(builder_expect(builder, IN_CHOICE, err));
    const pending_edge_t *row = builder->row.at;
    double sum = 0, smallest = 1;
    bool ascending = true;
    for (size_t i = 0; i < builder->row.count; i++) {
        sum += row[i].weight;
        smallest = MIN(smallest, row[i].weight);
        ascending &= i == 0 || row[i - 1].successor < row[i].successor;
        builder->highest_successor = (uint32_t)MAX(builder->highest_successor, row[i].successor);
    }
    TRY(sum == 1 ? MSSP_OK : check_sum(builder, sum, smallest, err));
    TRY(ascending ? MSSP_OK : sort_row(builder, err));
    if (builder->weight.count + builder->row.count > MSSP_MAX_TRANSITIONS) {
        return FAIL(err, MSSP_ERR_INPUT, "the model has more transitions than the limit of %d",
                    MSSP_MAX_TRANSITIONS);
    }
    builder->stage = BETWEEN_CHOICES;
    return builder_append_row(builder, row, builder->row.count) ? MSSP_OK : FAIL_MEMORY(err);
}
