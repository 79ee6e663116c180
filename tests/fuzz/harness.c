#include "harness.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void broken(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: %s does not hold\n", file, line, condition);
    abort();
}

const char *file_with(file_slot slot, const void *bytes, size_t size) {
    static char paths[FILES][32];
    static int files[FILES];
    if (!paths[slot][0]) {
        files[slot] = memfd_create("fuzz", 0);
        snprintf(paths[slot], sizeof paths[slot], "/proc/self/fd/%d", files[slot]);
    }
    REQUIRE(ftruncate(files[slot], 0) == 0 && lseek(files[slot], 0, SEEK_SET) == 0);
    REQUIRE(write(files[slot], bytes, size) == (ssize_t)size);
    return paths[slot];
}

char *text_of(const uint8_t *bytes, size_t size) {
    char *text = calloc(size + 1, 1);
    REQUIRE(text);
    return memcpy(text, bytes, size);
}

bool accepted(mssp_status status, const mssp_error *err) {
    REQUIRE(status == MSSP_OK || status == MSSP_ERR_INPUT || status == MSSP_ERR_TOO_LARGE);
    REQUIRE(status == MSSP_OK || strlen(err->message) > 0);
    return status == MSSP_OK;
}

static void check_rows(const mssp_model *model, uint32_t state) {
    REQUIRE(mssp_model_choice_count(model, state) > 0);
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        mssp_row row = mssp_model_row(model, state, choice);
        REQUIRE(fabs(row.total - 1) < 0.0051);
        for (uint32_t i = 0; i < row.count; i++) {
            REQUIRE(row.weights[i] > 0 && row.successors[i] < mssp_model_states(model));
            REQUIRE(i == 0 || row.successors[i - 1] < row.successors[i]);
        }
    }
}

static void check_rewards(const mssp_model *model, uint32_t reward, uint32_t state) {
    bool has_fault = mssp_model_reward_fault(model, reward) != NULL;
    double value = mssp_model_state_reward(model, reward, state).value;
    REQUIRE(has_fault ? value == 0 : isfinite(value));
    for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
        for (uint32_t branch = 0; branch < mssp_model_branches(model, state, choice); branch++) {
            value = mssp_model_branch_reward(model, reward, state, choice, branch).value;
            REQUIRE(has_fault ? value == 0 : isfinite(value));
        }
    }
}

/* Such a model is written as it is. Any other may be normalised, which changes its hash. */
static bool has_only_normal_doubles(const mssp_model *model) {
    bool is_normal = true;
    for (uint32_t state = 0; state < mssp_model_states(model); state++) {
        for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
            mssp_row row = mssp_model_row(model, state, choice);
            is_normal &= row.total == 1;
            for (uint32_t i = 0; i < row.count; i++) {
                is_normal &= !mssp_model_fraction(model, state, choice, i);
            }
        }
    }
    return is_normal;
}

static void check_round_trip(const mssp_model *model) {
    mssp_error err;
    mssp_model *copy = NULL;
    const char *path = file_with(OTHER_FILE, "", 0);
    if (accepted(mssp_model_write_drn(model, path, 0, &err), &err)) {
        REQUIRE(mssp_model_read(path, NULL, &copy, &err) == MSSP_OK);
        REQUIRE(mssp_model_transitions(copy) == mssp_model_transitions(model));
        REQUIRE(!has_only_normal_doubles(model) ||
                strcmp(mssp_model_hash(copy), mssp_model_hash(model)) == 0);
        REQUIRE(mssp_model_variables(copy) == mssp_model_variables(model));
    }
    mssp_model_free(copy);
}

void try_model(const char *path, const char *labels_path) {
    enum { SMALL = 100 };
    mssp_error err = {""};
    mssp_model *model = NULL;
    REQUIRE(accepted(mssp_model_read(path, labels_path, &model, &err), &err) == (model != NULL));
    if (model && mssp_model_states(model) <= SMALL) {
        for (uint32_t state = 0; state < mssp_model_states(model); state++) {
            check_rows(model, state);
            for (uint32_t reward = 0; reward < mssp_model_rewards(model); reward++) {
                check_rewards(model, reward, state);
            }
        }
        check_round_trip(model);
    }
    mssp_model_free(model);
}

const char *ferry_file(void) {
    static const char text[] = "@type: MDP\n@nr_states\n4\n@model\n"
                               "state 0 init\n//[x=-2 & !wet]\naction sail\n1 : 1/3\n2 : 2/3\n"
                               "action row\n0 : 0.9\n3 : 0.1\nstate 1\n//[x=0 & wet]\naction dock\n"
                               "3 : 1\nstate 2\n//[x=1 & wet]\naction 0\n0 : 0.5\n3 : 0.5\n"
                               "state 3 goal\n//[x=3 & !wet]\n";
    return file_with(OTHER_FILE, text, sizeof text - 1);
}

const mssp_model *ferry(void) {
    static mssp_model *model;
    REQUIRE(model || mssp_model_read(ferry_file(), NULL, &model, NULL) == MSSP_OK);
    return model;
}
