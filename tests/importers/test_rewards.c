#include "scratch.h"

#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char ferry[] = "3 4 6\n0 0 1 1/3\n0 0 2 2/3\n0 1 0 0.9\n0 1 1 0.1\n1 0 2 1\n2 0 2 1\n";
static const char sorted_chain[] =
    "3 6\n0 0 0.4 a\n0 0 0.25 b\n0 1 0.25 b\n0 2 0.1 a\n1 2 1\n2 2 1\n";

/* Each structure as "NAME=", then each state's reward and after a colon its branches'. */
static void describe(const mssp_model *model, FILE *out) {
    for (uint32_t reward = 0; reward < mssp_model_rewards(model); reward++) {
        const char *fault = mssp_model_reward_fault(model, reward);
        fprintf(out, "%s=%s", mssp_model_reward_name(model, reward), fault ? "fault;" : "");
        for (uint32_t state = 0; !fault && state < mssp_model_states(model); state++) {
            fprintf(out, "%s:", mssp_model_state_reward(model, reward, state).exact);
            for (uint32_t choice = 0; choice < mssp_model_choice_count(model, state); choice++) {
                for (uint32_t i = 0; i < mssp_model_branches(model, state, choice); i++) {
                    fprintf(out, " %s",
                            mssp_model_branch_reward(model, reward, state, choice, i).exact);
                }
            }
            fputc(';', out);
        }
    }
}

/* `warning` is part of a note, or NULL if no note may speak of a reward. */
static void assert_rewards(const char *path, const char *expected, const char *warning) {
    char text[512] = "";
    mssp_model *model = load_model(path);
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_non_null(out);
    describe(model, out);
    fclose(out);
    assert_string_equal(text, expected);
    bool is_noted = false;
    for (uint32_t note = 0; note < mssp_model_notes(model); note++) {
        is_noted |= strstr(mssp_model_note(model, note), warning ? warning : "reward") != NULL;
    }
    assert_int_equal(is_noted, warning != NULL);
    mssp_model_free(model);
}

static void numbered_files_keep_their_numbers(void **state) {
    (void)state;
    put_text("m.tra", ferry);
    put_text("m1.rews", "# Reward structure: \"fuel\"\n3 1\n1 0.5\n");
    append_gzip("m1.trew.gz", "3 4 2\n0 1 1 7\n0 0 2 1/3\n");
    put_text("m3.srew", "# Reward structure \"time\"\n# State rewards\n3 1\n2 4\n");
    put_text("m4.tra", ferry);
    put_text("m4.srew", "3 0\n");
    assert_rewards("m.tra", "fuel=0: 0 1/3 0 7;1/2: 0;0: 0;=fault;time=0: 0 0 0 0;0: 0;4: 0;",
                   "numbered 2");
}

static void storms_files_have_no_counts(void **state) {
    (void)state;
    put_text("m.tra", "mdp\n0 0 1 0.5\n0 0 2 0.5\n1 0 2 1\n2 0 2 1\n");
    put_text("m.state.rew", "1 2\n");
    put_text("m.trans.rew", "mdp\n0 0 2 5\n");
    assert_rewards("m.tra", "=0: 0 5;2: 0;0: 0;", NULL);
}

static void rewards_follow_renumbered_choices(void **state) {
    (void)state;
    put_text("m.tra", "2 3 4\n1 0 1 1\n0 3 1 1\n0 1 0 1\n0 1 1 0\n");
    put_text("m.trew", "2 3 3\n0 1 0 5\n0 1 1 6\n0 3 1 7\n");
    assert_rewards("m.tra", "=0: 5 7;0: 0;", NULL);
    put_text("m.trew", "2 3 1\n0 0 0 5\n");
    assert_rewards("m.tra", "=fault;", "no choice 0");
}

static void repeated_successors_keep_their_rewards(void **state) {
    (void)state;
    put_text("m.tra", sorted_chain);
    put_text("m.trew", "3 4\n0 0 2\n0 0 3\n0 1 3\n0 2 2\n");
    assert_rewards("m.tra", "=0: 2 3 3 2;0: 0;0: 0;", NULL);
    put_text("m.trew", "3 2\n0 0 3\n0 1 3\n");
    assert_rewards("m.tra", "=0: 0 3 3 0;0: 0;0: 0;", NULL);
    put_text("m.trew", "3 3\n0 0 2.5\n0 1 3\n0 2 2\n");
    assert_rewards("m.tra", "=0: 5/2 5/2 3 2;0: 0;0: 0;", "spread");
    put_text("m.tra", "2 3\n0 1 0.5 a\n0 1 0.5 b\n1 1 1\n");
    put_text("m.trew", "2 1\n0 1 4\n");
    assert_rewards("m.tra", "=0: 4 4;0: 0;", "leaves out zeros");
}

static void a_file_that_does_not_fit_is_a_fault(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"m.srew", "2 1\n0 1\n", "m.srew:1: the rewards are for a model of 2 states"},
        {"m.srew", "3 2\n0 1\n", "truncated"},
        {"m.srew", "3 2\n0 1\n0 2\n", "given twice"},
        {"m.srew", "3 1\n3 1\n", "a state below 3"},
        {"m.srew", "3 1\n0 1,5\n", "m.srew:2: "},
        {"m.srew", "", "found nothing"},
        {"m.trew", "3 5 0\n", "of 5 choices"},
        {"m.trew", "3 4 1\n0 0 0 1\n", "no transition to state 0"},
        {"m.trew", "3 4 2\n0 0 1 1\n0 0 1 2\n", "more rewards than"},
        {"m.trew", "3 4 1\n0 1 1\n", "STATE CHOICE SUCCESSOR REWARD"},
        {"m.trew", "\x1f\x8b\x08garbage", "m.trew: "},
    };
    put_text("m.tra", ferry);
    for (size_t i = 0; i < COUNT(cases); i++) {
        put_text(cases[i][0], cases[i][1]);
        assert_rewards("m.tra", "=fault;", cases[i][2]);
        remove(cases[i][0]);
    }
}

static void a_combined_file_goes_on_after_a_fault(void **state) {
    (void)state;
    put_text("m.pexp", "1 1\n0 0 1\n# Reward structure \"a\"\n# State rewards\n1 1\n0 x\n"
                       "# Reward structure \"a\"\n# Transition rewards\n1 1\n0 0 1\n"
                       "# Reward structure\n# State rewards\n1 1\n0 2\n"
                       "# Reward structure\n# Transition rewards\n1 1\n0 0 3\n"
                       "# Reward structure \"c\"\n# Transition rewards\n1 0\n");
    assert_rewards("m.pexp", "a=fault;=2: 3;c=0: 0;", "\"c\" is 0 everywhere");
}

static void drn_names_are_never_guessed(void **state) {
    (void)state;
    static const char *const cases[][5] = {
        {"", "a b ", "[3, 4]", "a=1: 3;b=2: 4;", NULL},
        {"", "a  ", "[3, 4]", "a=1: 3;=2: 4;", NULL},
        {"", " b ", "[3, 4]", "=1: 3;b=2: 4;", NULL},
        {"", "a", "[3, 4]", "=1: 3;=2: 4;", "only by number"},
        {"// Exported by prism\n", "b a", "[3, 4]", "a=2: 4;b=1: 3;", NULL},
        {"// Exported by prism\n", "b ", "[3, 4]", "=2: 4;b=1: 3;", NULL},
        {"", "a b", "[3]", "a=fault;b=fault;", "2 numbers in each vector"},
        {"", "a b", "[inf, 4]", "a=fault;b=2: 4;", "in state 0"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[256];
        snprintf(text, sizeof text,
                 "%s@type: MDP\n@reward_models\n%s\n@nr_states\n1\n@model\n"
                 "state 0 [1, 2]\naction 0 %s\n0 : 1\n",
                 cases[i][0], cases[i][1], cases[i][2]);
        put_text("m.drn", text);
        assert_rewards("m.drn", cases[i][3], cases[i][4]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(numbered_files_keep_their_numbers),
        scratch_test(storms_files_have_no_counts),
        scratch_test(rewards_follow_renumbered_choices),
        scratch_test(repeated_successors_keep_their_rewards),
        scratch_test(a_file_that_does_not_fit_is_a_fault),
        scratch_test(a_combined_file_goes_on_after_a_fault),
        scratch_test(drn_names_are_never_guessed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
