/* The stream begins with the branches of each edge, because the builder needs them along with the
 * transitions. The reward structures follow. */
#include "encoding/rewards.h"

#include <string.h>

#include "encoding/objects.h"

void encode_weight(stream_writer *writer, double weight, const char *fraction) {
    stream_write_text(writer, fraction ? fraction : "");
    if (!fraction) {
        stream_write_real(writer, weight);
    }
}

static void write_branches(stream_writer *writer, const mssp_model *model, uint32_t state,
                           uint32_t choice) {
    uint32_t count = mssp_model_branches(model, state, choice);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        uint32_t successor = mssp_model_branch(model, state, choice, first).successor;
        while (end < count && mssp_model_branch(model, state, choice, end).successor == successor) {
            end++;
        }
        bool is_split = end - first > 1;
        stream_write_number(writer, is_split ? end - first : 0);
        for (uint32_t i = first; is_split && i < end; i++) {
            mssp_branch branch = mssp_model_branch(model, state, choice, i);
            encode_weight(writer, branch.weight, branch.fraction);
        }
    }
}

static void write_branch_rewards(stream_writer *writer, const mssp_model *model, uint32_t reward,
                                 uint32_t state, uint32_t choice) {
    uint32_t count = mssp_model_branches(model, state, choice);
    for (uint32_t i = 0, repeat = 0, previous = 0; i < count; i++) {
        uint32_t successor = mssp_model_branch(model, state, choice, i).successor;
        repeat = i > 0 && successor == previous ? repeat + 1 : 0;
        previous = successor;
        mssp_number number = mssp_model_branch_reward(model, reward, state, choice, i);
        if (number.value != 0) {
            stream_write_number(writer, (uint64_t)choice + 1);
            stream_write_offset(writer, successor, state);
            stream_write_number(writer, repeat);
            stream_write_rational(writer, number.exact);
        }
    }
}

static void write_reward(stream_writer *writer, const mssp_model *model, uint32_t reward) {
    stream_write_text(writer, mssp_model_reward_name(model, reward));
    const char *fault = mssp_model_reward_fault(model, reward);
    stream_write_text(writer, fault ? fault : "");
    for (uint32_t state = 0, states = mssp_model_states(model); state < states; state++) {
        stream_write_rational(writer, mssp_model_state_reward(model, reward, state).exact);
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            write_branch_rewards(writer, model, reward, state, choice);
        }
        stream_write_number(writer, 0);
    }
}

static void write_rewards(stream_writer *writer, const void *model) {
    for (uint32_t state = 0, states = mssp_model_states(model); state < states; state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            write_branches(writer, model, state, choice);
        }
    }
    stream_write_number(writer, mssp_model_rewards(model));
    for (uint32_t reward = 0; reward < mssp_model_rewards(model); reward++) {
        write_reward(writer, model, reward);
    }
}

const stream_kind rewards_stream = {"rewards", write_rewards};

mssp_status decode_weight(stream_reader *reader, mssp_builder *builder, uint32_t successor) {
    const char *fraction = stream_read_text(reader);
    double weight = fraction[0] ? 0 : stream_read_real(reader);
    if (reader->status != MSSP_OK || !builder) {
        return reader->status;
    }
    return fraction[0] ? mssp_builder_add_edge_text(builder, successor, fraction, strlen(fraction),
                                                    reader->err)
                       : mssp_builder_add_edge(builder, successor, weight, reader->err);
}

mssp_status decode_branches(stream_reader *reader, mssp_builder *builder, uint32_t successor,
                            bool *is_split) {
    size_t branches = stream_read_count(reader);
    *is_split = branches > 0;
    for (; branches > 0; branches--) {
        TRY(stream_blame(reader, decode_weight(reader, builder, successor)));
    }
    return reader->status;
}

static mssp_status read_state_rewards(stream_reader *reader, mssp_builder *builder, uint32_t reward,
                                      uint32_t state) {
    const char *text = stream_read_text(reader);
    TRY(reader->status);
    TRY(mssp_builder_set_state_reward(builder, reward, state, text, strlen(text), reader->err));
    for (uint32_t mark = stream_read_number(reader); mark > 0; mark = stream_read_number(reader)) {
        mssp_transition where = {.state = state, .choice = mark - 1};
        where.successor = (uint32_t)stream_read_offset(reader, state);
        where.repeat = stream_read_number(reader);
        text = stream_read_text(reader);
        TRY(reader->status);
        TRY(mssp_builder_set_transition_reward(builder, reward, where, text, strlen(text),
                                               reader->err));
    }
    return reader->status;
}

mssp_status decode_rewards(stream_reader *reader, mssp_builder *builder, uint32_t states) {
    for (size_t rewards = stream_read_count(reader); rewards > 0; rewards--) {
        const char *name = stream_read_text(reader);
        uint32_t reward;
        TRY(reader->status);
        TRY(mssp_builder_add_reward(builder, name, &reward, reader->err));
        const char *fault = stream_read_text(reader);
        TRY(reader->status);
        TRY(*fault ? mssp_builder_set_reward_fault(builder, reward, fault, reader->err) : MSSP_OK);
        for (uint32_t state = 0; state < states; state++) {
            TRY(read_state_rewards(reader, builder, reward, state));
        }
    }
    return stream_finish(reader, NULL);
}
