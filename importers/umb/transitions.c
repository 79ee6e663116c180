#include <gmp.h>
#include <inttypes.h>
#include <stdlib.h>

#include "model/builder.h"
#include "support/rational.h"
#include "umb/umb.h"

/* Maps each item to a range of others. Without a file, item i has just the other i. */
typedef struct {
    const char *name;
    umb_member *file;
    uint64_t end, total;
} offsets;

typedef struct {
    umb_file *umb;
    offsets choices, branches;
    umb_member *targets, *probabilities, *actions;
    VECTOR(span) names;
    uint8_t *rational;
} transition_reader;

static mssp_status refuse_offsets(const offsets *ranges, mssp_error *err) {
    return FAIL(err, MSSP_ERR_INPUT,
                "%s: expected offsets that rise from 0 to %" PRIu64 ", as index.json counts",
                ranges->name, ranges->total);
}

static mssp_status open_offsets(const umb_file *umb, const char *name, uint64_t items,
                                uint64_t total, offsets *out, mssp_error *err) {
    *out = (offsets){.name = name, .total = total};
    TRY(members_find_sized(&umb->members, name, (items + 1) * 8, &out->file, err));
    if (!out->file) {
        return items == total ? MSSP_OK : FAIL_MISSING(err, name);
    }
    return member_take_number(out->file, 8) == 0 ? MSSP_OK : refuse_offsets(out, err);
}

static mssp_status next_range(offsets *ranges, uint64_t *count, mssp_error *err) {
    uint64_t end = ranges->file ? member_take_number(ranges->file, 8) : ranges->end + 1;
    if (end < ranges->end || end > ranges->total) {
        return refuse_offsets(ranges, err);
    }
    *count = end - ranges->end;
    ranges->end = end;
    return MSSP_OK;
}

static mssp_status read_action_names(transition_reader *reader, mssp_error *err) {
    umb_file *umb = reader->umb;
    umb_member *strings = members_find(&umb->members, "actions/choices/strings.bin");
    if (!strings && members_find(&umb->members, "actions/choices/string-mapping.bin")) {
        return FAIL_MISSING(err, "actions/choices/strings.bin");
    }
    if (!strings || umb->actions == 0) {
        return MSSP_OK;
    }
    offsets ranges;
    TRY(open_offsets(umb, "actions/choices/string-mapping.bin", umb->actions, strings->size,
                     &ranges, err));
    char *text = POOL_NEW(&umb->import->scratch, char, (size_t)strings->size);
    if (!text || !VECTOR_RESERVE(&umb->import->scratch, reader->names, (size_t)umb->actions)) {
        return FAIL_MEMORY(err);
    }
    member_take(strings, text, (size_t)strings->size);
    while (reader->names.count < umb->actions) {
        uint64_t length = 0;
        TRY(next_range(&ranges, &length, err));
        reader->names.at[reader->names.count++] =
            (span){text + ranges.end - length, text + ranges.end};
    }
    return members_find_sized(&umb->members, "actions/choices/values.bin", umb->choices * 4,
                              &reader->actions, err);
}

static mssp_status add_rational(transition_reader *reader, uint32_t successor, mssp_error *err) {
    size_t half = reader->umb->rational_bytes / 2;
    member_take(reader->probabilities, reader->rational, 2 * half);
    mpq_t exact;
    mpq_init(exact);
    mpz_import(mpq_numref(exact), half, -1, 1, 0, 0, reader->rational);
    mpz_import(mpq_denref(exact), half, -1, 1, 0, 0, reader->rational + half);
    bool is_fit = reader->rational[half - 1] < 0x80 && mpz_sgn(mpq_denref(exact)) != 0;
    char *text = NULL;
    if (is_fit) {
        mpq_canonicalize(exact);
        text = rational_text(exact);
    }
    mpq_clear(exact);
    mssp_status status =
        !is_fit ? FAIL(err, MSSP_ERR_INPUT, "a probability is negative, or divides by 0")
        : text  ? mssp_builder_add_edge_text(reader->umb->import->builder, successor, text,
                                             strlen(text), err)
                : FAIL_MEMORY(err);
    free(text);
    return status;
}

static mssp_status read_branch(transition_reader *reader, mssp_error *err) {
    model_import *import = reader->umb->import;
    uint64_t successor = member_take_number(reader->targets, 8);
    TRY(import_check_state(import, successor, err));
    double probability = 1;
    if (reader->probabilities && reader->umb->rational_bytes) {
        return add_rational(reader, (uint32_t)successor, err);
    }
    if (reader->probabilities) {
        uint64_t bits = member_take_number(reader->probabilities, 8);
        memcpy(&probability, &bits, sizeof probability);
    }
    return mssp_builder_add_edge(import->builder, (uint32_t)successor, probability, err);
}

/* The builder drops a branch of probability 0. */
static mssp_status read_branch_for_rewards(transition_reader *reader, mssp_error *err) {
    umb_file *umb = reader->umb;
    const mssp_builder *builder = umb->import->builder;
    size_t edges = builder->row.count;
    TRY(read_branch(reader, err));
    uint32_t successor = builder->row.count > edges ? builder->row.at[edges].successor : NONE;
    return VECTOR_PUSH(&umb->members.memory, umb->successors, successor) ? MSSP_OK
                                                                         : FAIL_MEMORY(err);
}

static mssp_status read_choice(transition_reader *reader, uint32_t state, uint32_t position,
                               bool is_only, mssp_error *err) {
    umb_file *umb = reader->umb;
    mssp_builder *builder = umb->import->builder;
    uint64_t branches = 0, action = reader->actions ? member_take_number(reader->actions, 4) : 0;
    TRY(next_range(&reader->branches, &branches, err));
    if (reader->names.count > 0 && action >= reader->names.count) {
        return FAIL(err, MSSP_ERR_INPUT, "state %u has an action that was not declared", state);
    }
    if (branches > 1 && !reader->probabilities) {
        return FAIL_MISSING(err, "branch-to-probability.bin");
    }
    if (umb->rewards && !VECTOR_PUSH(&umb->members.memory, umb->listed_choices,
                                     (umb_choice){state, position, (uint32_t)branches})) {
        return FAIL_MEMORY(err);
    }
    if (branches == 0 && is_only) {
        return MSSP_OK; /* how a chain spells a deadlock */
    }
    span name = reader->names.count > 0 ? reader->names.at[action] : span_of("");
    TRY(mssp_builder_begin_choice(builder, state, name.at, span_length(name), err));
    for (; branches > 0; branches--) {
        TRY(umb->rewards ? read_branch_for_rewards(reader, err) : read_branch(reader, err));
    }
    return mssp_builder_end_choice(builder, err);
}

/* Every count is vouched for by the size of a file, before anything is allocated for it. */
static mssp_status open_arrays(transition_reader *reader, mssp_error *err) {
    umb_file *umb = reader->umb;
    TRY(open_offsets(umb, "state-to-choices.bin", umb->import->states, umb->choices,
                     &reader->choices, err));
    TRY(open_offsets(umb, "choice-to-branches.bin", umb->choices, umb->branches, &reader->branches,
                     err));
    TRY(members_find_sized(&umb->members, "branch-to-target.bin", umb->branches * 8,
                           &reader->targets, err));
    if (!reader->targets && umb->branches > 0) {
        return FAIL_MISSING(err, "branch-to-target.bin");
    }
    size_t bytes = MAX(umb->rational_bytes, 8);
    reader->rational = POOL_NEW(&umb->import->scratch, uint8_t, bytes);
    return reader->rational ? members_find_sized(&umb->members, "branch-to-probability.bin",
                                                 umb->branches * bytes, &reader->probabilities, err)
                            : FAIL_MEMORY(err);
}

mssp_status umb_read_transitions(umb_file *umb, mssp_error *err) {
    transition_reader reader = {.umb = umb};
    TRY(open_arrays(&reader, err));
    TRY(read_action_names(&reader, err));
    for (uint32_t state = 0; state < umb->import->states; state++) {
        uint64_t choices = 0;
        TRY(next_range(&reader.choices, &choices, err));
        for (uint64_t choice = 0; choice < choices; choice++) {
            TRY(read_choice(&reader, state, (uint32_t)choice, choices == 1, err));
        }
    }
    if (reader.choices.end != umb->choices || reader.branches.end != umb->branches) {
        return refuse_offsets(
            reader.choices.end != umb->choices ? &reader.choices : &reader.branches, err);
    }
    return mssp_builder_end_states(umb->import->builder, umb->import->states, err);
}
