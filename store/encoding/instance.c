#include <math.h>

#include "encoding/objects.h"
#include "model/question.h"

/* The agents may be followed by parts that only some instances have, each after its tag. */
enum { NO_TAG, TAG_RESOLUTION, TAG_QUESTION, TAG_ARRIVALS };

/* The first agent after `agent` with another start or team. */
static uint32_t end_of_group(const mssp_instance *instance, uint32_t agent) {
    uint32_t end = agent + 1;
    while (end < mssp_instance_agents(instance) &&
           mssp_instance_start(instance, end) == mssp_instance_start(instance, agent) &&
           mssp_instance_team(instance, end) == mssp_instance_team(instance, agent)) {
        end++;
    }
    return end;
}

static void write_states(stream_writer *writer, const uint32_t *ascending, uint32_t count) {
    stream_write_number(writer, count);
    for (uint32_t i = 0; i < count; i++) {
        stream_write_number(writer, ascending[i] - (i > 0 ? ascending[i - 1] : 0));
    }
}

static void write_question(stream_writer *writer, const mssp_instance *instance) {
    const mssp_question *question = mssp_instance_question(instance);
    stream_write_number(writer, TAG_QUESTION);
    stream_write_number(writer, question->kind);
    write_states(writer, question->avoided, question->avoided_count);
    if (isinf(mssp_instance_question_number(instance))) {
        stream_write_text(writer, question->number);
    } else if (question->number) {
        stream_write_rational(writer, question->number);
    }
}

static void write_instance(stream_writer *writer, const void *instance) {
    stream_write_number(writer, mssp_instance_teams(instance));
    for (uint32_t team = 0; team < mssp_instance_teams(instance); team++) {
        const mssp_state_set *targets = mssp_instance_targets(instance, team);
        write_states(writer, targets->states, targets->count);
    }
    for (uint32_t agent = 0, end; agent < mssp_instance_agents(instance); agent = end) {
        end = end_of_group(instance, agent);
        stream_write_number(writer, end - agent);
        stream_write_number(writer, mssp_instance_start(instance, agent));
        stream_write_number(writer, mssp_instance_team(instance, agent));
    }
    stream_write_number(writer, 0);
    if (mssp_instance_resolution(instance)) {
        stream_write_number(writer, TAG_RESOLUTION);
        stream_write_rational(writer, mssp_instance_resolution(instance));
    }
    if (!question_is_plain(mssp_instance_question(instance))) {
        write_question(writer, instance);
    }
    if (mssp_instance_arrivals(instance) > 1) {
        stream_write_number(writer, TAG_ARRIVALS);
        stream_write_number(writer, mssp_instance_arrivals(instance));
    }
}

const stream_kind instance_stream = {"instance", write_instance};

static mssp_state_set read_states(stream_reader *reader) {
    mssp_state_set set = {.count = stream_read_number(reader)};
    set.states = stream_room(reader, set.count, sizeof *set.states);
    for (uint32_t i = 0, state = 0; set.states && i < set.count; i++) {
        state += stream_read_number(reader);
        set.states[i] = state;
    }
    return set;
}

static mssp_status read_agents(stream_reader *reader, const mssp_model *model,
                               mssp_instance **out) {
    size_t teams = stream_read_count(reader);
    mssp_state_set *targets = stream_room(reader, teams, sizeof *targets);
    TRY(reader->status);
    for (size_t team = 0; team < teams; team++) {
        targets[team] = read_states(reader);
    }
    VECTOR(mssp_agents) groups = {0};
    for (uint32_t count = stream_read_number(reader); count > 0;
         count = stream_read_number(reader)) {
        uint32_t start = stream_read_number(reader);
        uint32_t team = stream_read_number(reader);
        if (team >= teams) {
            return stream_reject(reader, "a team is out of range");
        }
        mssp_agents group = {count, start, targets[team].states, targets[team].count};
        if (!VECTOR_PUSH(&reader->store->scratch, groups, group)) {
            return FAIL_MEMORY(reader->err);
        }
    }
    TRY(reader->status);
    return mssp_instance_new(model, groups.at, groups.count, out, reader->err);
}

/* Replaces *instance with one that has the clock. */
static mssp_status read_clock(stream_reader *reader, uint32_t reward, bool has_resolution,
                              mssp_instance **instance) {
    const char *resolution = has_resolution ? stream_read_text(reader) : NULL;
    TRY(reader->status);
    mssp_instance *in_steps = *instance;
    mssp_status status =
        mssp_instance_with_reward(in_steps, reward, resolution, instance, reader->err);
    mssp_instance_free(in_steps);
    return status;
}

/* Replaces *instance with one that has the question. */
static mssp_status read_question(stream_reader *reader, mssp_instance **instance) {
    uint32_t kind = stream_read_number(reader);
    if (kind > MSSP_QUESTION_CVAR) {
        return stream_reject(reader, "its question is of an unknown kind");
    }
    mssp_state_set avoided = read_states(reader);
    const char *number = kind == MSSP_QUESTION_TIME ? NULL : stream_read_text(reader);
    TRY(reader->status);
    mssp_question question = {(mssp_question_kind)kind, number, avoided.states, avoided.count};
    mssp_instance *plain = *instance;
    mssp_status status = mssp_instance_with_question(plain, &question, instance, reader->err);
    mssp_instance_free(plain);
    return status;
}

/* Replaces *instance with one that has the arrivals. */
static mssp_status read_arrivals(stream_reader *reader, mssp_instance **instance) {
    uint32_t arrivals = stream_read_number(reader);
    TRY(reader->status);
    mssp_instance *first = *instance;
    mssp_status status = mssp_instance_with_arrivals(first, arrivals, instance, reader->err);
    mssp_instance_free(first);
    return status;
}

static uint32_t read_tag(stream_reader *reader) {
    return reader->remaining > 0 ? stream_read_number(reader) : NO_TAG;
}

static mssp_status read_instance(stream_reader *reader, const mssp_model *model,
                                 uint32_t reward_number, mssp_instance **out) {
    TRY(read_agents(reader, model, out));
    uint32_t tag = read_tag(reader);
    if (reward_number > 0) {
        TRY(read_clock(reader, reward_number - 1, tag == TAG_RESOLUTION, out));
        tag = tag == TAG_RESOLUTION ? read_tag(reader) : tag;
    }
    if (tag == TAG_QUESTION) {
        TRY(read_question(reader, out));
        tag = read_tag(reader);
    }
    if (tag == TAG_ARRIVALS) {
        return read_arrivals(reader, out);
    }
    return tag == NO_TAG ? MSSP_OK : stream_reject(reader, "it has an unknown part");
}

mssp_status decode_instance(mssp_store *store, const char *hash, const mssp_model *model,
                            uint32_t reward_number, mssp_instance **out, mssp_error *err) {
    stream_reader reader;
    TRY(stream_open(&reader, store, &instance_stream, hash, err));
    TRY(stream_blame(&reader, read_instance(&reader, model, reward_number, out)));
    return stream_finish(&reader, mssp_instance_hash(*out));
}
