#include "multiagent/export/reward.h"

#include <string.h>

#include "model/durations.h"

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

/* A checker's property can only name a structure whose name is an identifier. */
static void name_reward(const mssp_instance *instance, char out[MSSP_MAX_NAME_LENGTH + 1]) {
    const char *name =
        mssp_instance_model(instance)->rewards.at[instance_durations(instance)->reward].name;
    size_t length = 0;
    if (is_digit(*name)) {
        out[length++] = '_';
    }
    for (const char *at = *name ? name : "time"; *at && length < MSSP_MAX_NAME_LENGTH; at++) {
        out[length++] = (char)(is_letter(*at) || is_digit(*at) ? *at : '_');
    }
    out[length] = '\0';
}

const char *writer_spell_time(writer_t *writer, uint32_t ticks) {
    mpq_set_ui(writer->time, ticks, 1);
    ticks_to_time(writer->instance, writer->time);
    return writer_spell(writer, writer->time);
}

static mssp_status set_reward(writer_t *writer, uint32_t reward, mssp_transition where,
                              uint32_t ticks, mssp_error *err) {
    const char *text = writer_spell_time(writer, ticks);
    if (!text) {
        return FAIL_MEMORY(err);
    }
    return writer->wanted.strategy
               ? mssp_builder_set_state_reward(writer->builder, reward, where.state, text,
                                               strlen(text), err)
               : mssp_builder_set_transition_reward(writer->builder, reward, where, text,
                                                    strlen(text), err);
}

mssp_status writer_add_reward(writer_t *writer, mssp_error *err) {
    char name[MSSP_MAX_NAME_LENGTH + 1];
    uint32_t reward = 0;
    name_reward(writer->instance, name);
    TRY(mssp_builder_add_reward(writer->builder, name, &reward, err));
    mssp_transition where = {.successor = MSSP_EVERY, .repeat = MSSP_EVERY};
    for (size_t i = 0; i < writer->durations.count; i++) {
        choice_duration_t duration = writer->durations.at[i];
        where.choice = duration.state == where.state ? where.choice + 1 : 0;
        where.state = duration.state;
        TRY(duration.ticks > 0 ? set_reward(writer, reward, where, duration.ticks, err) : MSSP_OK);
    }
    return MSSP_OK;
}
