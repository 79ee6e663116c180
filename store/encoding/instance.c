#include "encoding/objects.h"

/* The agents may be followed by parts that only some instances have, each after its tag. */
enum { TAG_RESOLUTION = 1 };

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

static void write_instance(stream_writer *writer, const void *instance) {
    stream_write_number(writer, mssp_instance_teams(instance));
    for (uint32_t team = 0; team < mssp_instance_teams(instance); team++) {
        const mssp_state_set *targets = mssp_instance_targets(instance, team);
        stream_write_number(writer, targets->count);
        for (uint32_t i = 0; i < targets->count; i++) {
            stream_write_number(writer, targets->states[i] - (i > 0 ? targets->states[i - 1] : 0));
        }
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
}

const stream_kind instance_stream = {"instance", write_instance};

static mssp_state_set read_targets(stream_reader *reader) {
    mssp_state_set targets = {.count = stream_read_number(reader)};
    targets.states = stream_room(reader, targets.count, sizeof *targets.states);
    for (uint32_t i = 0, state = 0; targets.states && i < targets.count; i++) {
        state += stream_read_number(reader);
        targets.states[i] = state;
    }
    return targets;
}

static mssp_status read_agents(stream_reader *reader, const mssp_model *model,
                               mssp_instance **out) {
    size_t teams = stream_read_count(reader);
    mssp_state_set *targets = stream_room(reader, teams, sizeof *targets);
    TRY(reader->status);
    for (size_t team = 0; team < teams; team++) {
        targets[team] = read_targets(reader);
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
static mssp_status read_clock(stream_reader *reader, uint32_t reward, mssp_instance **instance) {
    const char *resolution = NULL;
    if (reader->remaining > 0) {
        if (stream_read_number(reader) != TAG_RESOLUTION) {
            return stream_reject(reader, "it has an unknown part");
        }
        resolution = stream_read_text(reader);
        TRY(reader->status);
    }
    mssp_instance *in_steps = *instance;
    mssp_status status =
        mssp_instance_with_reward(in_steps, reward, resolution, instance, reader->err);
    mssp_instance_free(in_steps);
    return status;
}

mssp_status decode_instance(mssp_store *store, const char *hash, const mssp_model *model,
                            uint32_t reward_number, mssp_instance **out, mssp_error *err) {
    stream_reader reader;
    TRY(stream_open(&reader, store, &instance_stream, hash, err));
    TRY(stream_blame(&reader, read_agents(&reader, model, out)));
    if (reward_number > 0) {
        TRY(stream_blame(&reader, read_clock(&reader, reward_number - 1, out)));
    }
    return stream_finish(&reader, mssp_instance_hash(*out));
}
