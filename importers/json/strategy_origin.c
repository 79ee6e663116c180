/* Reads where a strategy's agents start and head for, and how its model was built. That needs no
 * model, so that a caller can use it to build one. */
#include "support/error.h"
#include "support/pool.h"
#include "json/document.h"

#include <mssp/files.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    mssp_origin origin; /* first, so that it stands for the whole */
    pool_t memory;
    mssp_built_with built_with;
} owned_origin;

static const char *copy_text(pool_t *owner, const json_t *item) {
    const char *text = json_string_value(item);
    return text ? pool_copy(owner, text, strlen(text) + 1, 1) : NULL;
}

static mssp_status read_targets(pool_t *owner, const json_t *lists, mssp_agents *teams,
                                mssp_error *err) {
    for (size_t team = 0; team < json_array_size(lists); team++) {
        const json_t *list = json_array_get(lists, team);
        size_t count = json_array_size(list);
        uint32_t *states = POOL_NEW(owner, uint32_t, count);
        TRY(states ? document_indices(list, "targets", count, states, err) : FAIL_MEMORY(err));
        teams[team] = (mssp_agents){.targets = states, .target_count = (uint32_t)count};
    }
    return MSSP_OK;
}

static mssp_status read_groups(owned_origin *owned, const json_t *root, mssp_error *err) {
    const json_t *list = json_object_get(root, "agents"), *lists = json_object_get(root, "targets");
    TRY(document_array(list, "agents", err));
    TRY(document_array(lists, "targets", err));
    mssp_agents *groups = POOL_NEW(&owned->memory, mssp_agents, json_array_size(list));
    mssp_agents *teams = POOL_NEW(&owned->memory, mssp_agents, json_array_size(lists));
    TRY(owned->memory.failed ? FAIL_MEMORY(err) : read_targets(&owned->memory, lists, teams, err));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        uint32_t team = 0;
        TRY(document_index(json_object_get(item, "team"), "agents: team", &team, err));
        if (team >= json_array_size(lists)) {
            return FAIL(err, MSSP_ERR_INPUT, "agents: team %u has no targets", team);
        }
        groups[i] = teams[team];
        TRY(document_index(json_object_get(item, "count"), "agents: count", &groups[i].count, err));
        TRY(document_index(json_object_get(item, "start"), "agents: start", &groups[i].start, err));
    }
    owned->origin.groups = groups;
    owned->origin.group_count = json_array_size(list);
    return MSSP_OK;
}

static mssp_status read_build(owned_origin *owned, const json_t *item, mssp_error *err) {
    mssp_built_with *built = &owned->built_with;
    *built = (mssp_built_with){copy_text(&owned->memory, json_object_get(item, "constants")),
                               copy_text(&owned->memory, json_object_get(item, "checker")),
                               json_is_true(json_object_get(item, "exact"))};
    TRY(owned->memory.failed ? FAIL_MEMORY(err) : MSSP_OK);
    owned->origin.built_with = built;
    return built->constants && built->checker
               ? MSSP_OK
               : FAIL(err, MSSP_ERR_INPUT,
                      "built_with: expected \"constants\" and \"checker\" as text");
}

static mssp_status read_members(owned_origin *owned, const json_t *root, mssp_error *err) {
    const json_t *build = json_object_get(root, "built_with");
    const json_t *hash = json_object_get(root, "model_hash");
    if (!document_hash(hash)) {
        return FAIL(err, MSSP_ERR_INPUT, "model_hash: expected 64 hexadecimal digits");
    }
    memcpy(owned->origin.model_hash, document_hash(hash), MSSP_HASH_SIZE);
    TRY(json_object_get(root, "agents") ? read_groups(owned, root, err) : MSSP_OK);
    return build && !json_is_null(build) ? read_build(owned, build, err) : MSSP_OK;
}

mssp_status mssp_strategy_read_origin(const char *path, mssp_origin **out, mssp_error *err) {
    json_t *root = NULL;
    *out = NULL;
    TRY(document_load(path, &root, err));
    owned_origin *owned = calloc(1, sizeof *owned);
    mssp_status status = owned ? read_members(owned, root, err) : FAIL_MEMORY(err);
    json_decref(root);
    if (status != MSSP_OK) {
        error_prefix(err, "%s: ", path);
        mssp_origin_free((mssp_origin *)owned);
        return status;
    }
    *out = &owned->origin;
    return MSSP_OK;
}

void mssp_origin_free(mssp_origin *origin) {
    if (origin) {
        pool_release(&((owned_origin *)origin)->memory);
        free(origin);
    }
}
