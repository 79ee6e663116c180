#include <mssp/builder.h>
#include <string.h>

#include "encoding/objects.h"
#include "encoding/rewards.h"
#include "model/model.h"

static void write_choice(stream_writer *writer, const mssp_model *model, uint32_t state,
                         uint32_t choice) {
    mssp_row row = mssp_model_row(model, state, choice);
    stream_write_number(writer, row.count);
    for (uint32_t i = 0; i < row.count; i++) {
        stream_write_offset(writer, row.successors[i], state);
        encode_weight(writer, row.weights[i], mssp_model_fraction(model, state, choice, i));
    }
}

static void write_transitions(stream_writer *writer, const void *model) {
    uint32_t states = mssp_model_states(model);
    stream_write_number(writer, states);
    for (uint32_t state = 0; state < states; state++) {
        uint32_t choices = mssp_model_choice_count(model, state);
        stream_write_number(writer, choices);
        for (uint32_t choice = 0; choice < choices; choice++) {
            write_choice(writer, model, state, choice);
        }
    }
}

static void write_label(stream_writer *writer, const mssp_model *model, uint32_t label) {
    stream_write_text(writer, mssp_model_label_name(model, label));
    uint32_t passed = 0;
    for (uint32_t state = 0, states = mssp_model_states(model); state < states; state++) {
        if (mssp_model_has_label(model, label, state)) {
            stream_write_number(writer, state + 1 - passed);
            passed = state + 1;
        }
    }
    stream_write_number(writer, 0);
}

static void write_variable(stream_writer *writer, const mssp_model *model, uint32_t variable) {
    stream_write_text(writer, mssp_model_variable_name(model, variable));
    stream_write_number(writer, mssp_model_variable_is_boolean(model, variable));
    uint64_t previous = 0;
    for (uint32_t state = 0, states = mssp_model_states(model); state < states; state++) {
        uint64_t value = (uint64_t)mssp_model_value(model, variable, state);
        stream_write_offset(writer, value, previous);
        previous = value;
    }
}

static void write_annotations(stream_writer *writer, const void *model) {
    stream_write_number(writer, mssp_model_notes(model));
    for (uint32_t note = 0; note < mssp_model_notes(model); note++) {
        stream_write_text(writer, mssp_model_note(model, note));
    }
    for (uint32_t state = 0, states = mssp_model_states(model); state < states; state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            stream_write_text(writer, mssp_model_action(model, state, choice));
        }
    }
    stream_write_number(writer, mssp_model_labels(model));
    for (uint32_t label = 0; label < mssp_model_labels(model); label++) {
        write_label(writer, model, label);
    }
    stream_write_number(writer, mssp_model_variables(model));
    for (uint32_t variable = 0; variable < mssp_model_variables(model); variable++) {
        write_variable(writer, model, variable);
    }
}

const stream_kind model_stream = {"model", write_transitions};
const stream_kind annotations_stream = {"annotations", write_annotations};

/* Notes come first: the builder then repeats none of its own, and their order is kept. */
static mssp_status read_notes(stream_reader *reader, mssp_builder *builder) {
    for (size_t notes = stream_read_count(reader); notes > 0; notes--) {
        const char *note = stream_read_text(reader);
        TRY(reader->status);
        TRY(mssp_builder_add_note(builder, note, reader->err));
    }
    return reader->status;
}

/* A model's streams are read side by side. */
typedef struct {
    stream_reader transitions, annotations, rewards;
    bool has_rewards;
    uint32_t states;
    mssp_builder *builder;
} model_reader;

/* The builder adds the branches of a split edge up again, and the model's hash checks the sum. */
static mssp_status read_edge(model_reader *from, uint32_t state) {
    stream_reader *reader = &from->transitions;
    uint64_t successor = stream_read_offset(reader, state);
    TRY(reader->status);
    if (successor >= from->states) {
        return stream_reject(reader, "a successor is out of range");
    }
    bool is_split = false;
    if (from->has_rewards) {
        TRY(decode_branches(&from->rewards, from->builder, (uint32_t)successor, &is_split));
    }
    return decode_weight(reader, is_split ? NULL : from->builder, (uint32_t)successor);
}

static mssp_status read_state(model_reader *from, uint32_t state) {
    stream_reader *reader = &from->transitions;
    for (size_t choices = stream_read_count(reader); choices > 0; choices--) {
        const char *action = stream_read_text(&from->annotations);
        TRY(from->annotations.status);
        TRY(mssp_builder_begin_choice(from->builder, state, action, strlen(action), reader->err));
        for (size_t edges = stream_read_count(reader); edges > 0; edges--) {
            TRY(read_edge(from, state));
        }
        TRY(reader->status);
        TRY(mssp_builder_end_choice(from->builder, reader->err));
    }
    return reader->status;
}

static mssp_status read_transitions(model_reader *from) {
    TRY(from->transitions.status);
    for (uint32_t state = 0; state < from->states; state++) {
        TRY(read_state(from, state));
    }
    return mssp_builder_end_states(from->builder, from->states, from->transitions.err);
}

static mssp_status read_label(stream_reader *reader, mssp_builder *builder) {
    const char *name = stream_read_text(reader);
    uint32_t label;
    TRY(reader->status);
    TRY(mssp_builder_add_label(builder, name, &label, reader->err));
    uint32_t passed = 0;
    for (uint32_t gap = stream_read_number(reader); gap > 0; gap = stream_read_number(reader)) {
        passed += gap;
        TRY(mssp_builder_mark(builder, label, passed - 1, reader->err));
    }
    return reader->status;
}

static mssp_status read_variable(stream_reader *reader, mssp_builder *builder, uint32_t states) {
    const char *name = stream_read_text(reader);
    bool is_boolean = stream_read_number(reader);
    uint32_t variable;
    TRY(reader->status);
    TRY(mssp_builder_add_variable(builder, name, is_boolean, &variable, reader->err));
    uint64_t value = 0;
    for (uint32_t state = 0; state < states; state++) {
        value = stream_read_offset(reader, value);
        TRY(reader->status);
        TRY(mssp_builder_set_value(builder, variable, state, (int64_t)value, reader->err));
    }
    return MSSP_OK;
}

static mssp_status read_labels_and_variables(stream_reader *reader, mssp_builder *builder,
                                             uint32_t states) {
    for (size_t labels = stream_read_count(reader); labels > 0; labels--) {
        TRY(read_label(reader, builder));
    }
    for (size_t variables = stream_read_count(reader); variables > 0; variables--) {
        TRY(read_variable(reader, builder, states));
    }
    return stream_finish(reader, NULL);
}

static mssp_status read_model(model_reader *from, mssp_model **out) {
    stream_reader *transitions = &from->transitions, *annotations = &from->annotations;
    mssp_builder *builder = from->builder;
    from->states = stream_read_number(transitions);
    TRY(stream_blame(annotations, read_notes(annotations, builder)));
    TRY(stream_blame(transitions, read_transitions(from)));
    TRY(stream_blame(annotations, read_labels_and_variables(annotations, builder, from->states)));
    if (from->has_rewards) {
        TRY(stream_blame(&from->rewards, decode_rewards(&from->rewards, builder, from->states)));
    }
    TRY(stream_blame(transitions, mssp_builder_finish(builder, out, transitions->err)));
    (*out)->reward_hint = "It comes from a store, where mssp 1.0 kept no rewards: if its files "
                          "have some, read it from those.";
    return stream_finish(transitions, mssp_model_hash(*out));
}

mssp_status decode_model(mssp_store *store, const model_hashes *hashes, mssp_model **out,
                         mssp_error *err) {
    model_reader from = {.has_rewards = hashes->rewards != NULL};
    TRY(stream_open(&from.transitions, store, &model_stream, hashes->transitions, err));
    TRY(stream_open(&from.annotations, store, &annotations_stream, hashes->annotations, err));
    if (from.has_rewards) {
        TRY(stream_open(&from.rewards, store, &rewards_stream, hashes->rewards, err));
    }
    TRY(mssp_builder_new(&from.builder, err));
    mssp_status status = read_model(&from, out);
    mssp_builder_free(from.builder);
    return status;
}
