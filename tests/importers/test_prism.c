#include "scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const char ferry[] = "3 4 6\n0 0 1 1/3 sail\n0 0 2 2/3 sail\n0 1 0 0.9\n0 1 1 0.1\n"
                            "1 0 2 1 dock\n2 0 2 1\n";
static const char ferry_labels[] = "0=\"init\" 1=\"never\" 2=\"port\"\n0: 0\n2: 0 2\n";
static const char ferry_values[] =
    "(x,wet)\n0:(-9223372036854775808,false)\n1:(0,true)\n2:(7,false)\n";

typedef struct {
    const char *text, *words;
} refusal;

static void assert_refused(const char *path, const char *words) {
    mssp_error err;
    mssp_model *model = NULL;
    assert_fails(mssp_model_read(path, NULL, &model, &err), MSSP_ERR_INPUT, words);
    assert_null(model);
}

static void assert_each_refused(const char *path, const refusal *cases, size_t count) {
    put_text("m.tra", ferry);
    for (size_t i = 0; i < count; i++) {
        put_text(path, cases[i].text);
        assert_refused("m.tra", cases[i].words);
    }
}

static void assert_is_ferry(const char *path) {
    put_text("reference.tra", ferry);
    mssp_model *expected = load_model("reference.tra");
    mssp_model *model = load_model(path);
    assert_string_equal(mssp_model_hash(model), mssp_model_hash(expected));
    assert_string_equal(mssp_model_action(model, 0, 0), "sail");
    mssp_model_free(expected);
    mssp_model_free(model);
}

static mssp_model *load_ferry(void) {
    put_text("m.tra", ferry);
    append_gzip("m.lab.gz", ferry_labels);
    put_text("m.STA", ferry_values);
    return load_model("m.tra");
}

static void reads_the_files_beside_the_model(void **state) {
    (void)state;
    put_text("m.srew", "3 0\n");
    mssp_model *model = load_ferry();
    assert_int_equal(mssp_model_choice_count(model, 0), 2);
    assert_string_equal(mssp_model_action(model, 0, 1), "");
    assert_close(mssp_model_row(model, 0, 1).weights[1], 0.1, 0);
    assert_string_equal(mssp_model_label_name(model, 2), "port");
    assert_true(mssp_model_has_label(model, 2, 2) && !mssp_model_has_label(model, 2, 0));
    assert_true(mssp_model_value(model, 0, 0) == INT64_MIN);
    assert_true(mssp_model_variable_is_boolean(model, 1) && mssp_model_value(model, 1, 1));
    assert_int_equal(mssp_model_notes(model), 1);
    assert_non_null(strstr(mssp_model_note(model, 0), "reward 1 is 0 everywhere"));
    mssp_model_free(model);

    mssp_error err;
    put_text("other", "0=\"home\"\n1: 0\n");
    assert_ok(mssp_model_read("m.tra", "other", &model, &err));
    assert_int_equal(mssp_model_labels(model), 1);
    mssp_model_free(model);
    assert_fails(mssp_model_read("m.tra", "absent", &model, &err), MSSP_ERR_IO, "absent: cannot");
}

static void a_chain_has_one_choice_a_state(void **state) {
    (void)state;
    put_text("m.tra", "# Transitions (DTMC)\n2 3\n0 1 0.25 a\n0 0 0.5 b\n0 1 0.25 c\n");
    mssp_model *model = load_model("m.tra");
    assert_int_equal(mssp_model_choices(model), 2);
    assert_int_equal(mssp_model_row(model, 0, 0).count, 2);
    assert_close(mssp_model_row(model, 0, 0).weights[1], 0.5, 0);
    assert_int_equal(mssp_model_row(model, 1, 0).successors[0], 1);
    mssp_model_free(model);
}

static void untidy_text_is_the_same_model(void **state) {
    (void)state;
    put_text("m.tra",
             "\xef\xbb\xbf# Transitions (MDP)\r\n\r\n3\t4  6\r\n 0 0 2 2/3 sail\r\n"
             "0 0 1 1/3\tsail \r\n# aside\r0 1 0 9e-1 \n0 1 1 0.1\n\n1 0 2 1 dock\n2 0 2 1");
    assert_is_ferry("m.tra");
}

static void lines_may_straddle_reads(void **state) {
    (void)state;
    enum { STATES = 50000 };
    FILE *file = fopen("m.tra", "w");
    assert_non_null(file);
    fprintf(file, "%d %d\n", STATES, STATES);
    for (int i = 0; i < STATES; i++) {
        fprintf(file, "%d %*d 1\n", i, i == 7 ? 400000 : 1, STATES - 1 - i);
    }
    fflush(file);
    mssp_model *model = load_model("m.tra");
    for (uint32_t i = 0; i < STATES; i++) {
        assert_int_equal(mssp_model_row(model, i, 0).successors[0], STATES - 1 - i);
    }
    mssp_model_free(model);
    fprintf(file, "%*d\n", 17 << 20, 0);
    fclose(file);
    assert_refused("m.tra", "m.tra:50002: the line is longer than the limit of 16 MiB");
}

static void gzip_is_read_and_checked(void **state) {
    (void)state;
    append_gzip("m.tra", "# the first of two members\n");
    append_gzip("m.tra", ferry);
    assert_is_ferry("m.tra");

    struct stat status;
    assert_int_equal(stat("m.tra", &status), 0);
    FILE *file = fopen("m.tra", "r+b");
    assert_non_null(file);
    fseek(file, -8, SEEK_END);
    fputs("sum!", file);
    fclose(file);
    assert_refused("m.tra", "m.tra: the gzip data is corrupt");
    for (off_t size = status.st_size - 5; size > status.st_size - 40; size--) {
        assert_int_equal(truncate("m.tra", size), 0);
        assert_refused("m.tra", "m.tra: the gzip data is truncated");
    }
}

static void bad_transitions_are_refused(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"", "m.tra: expected a model, but the file is empty"},
        {"1 1\r\n\r\nx\r\n", "m.tra:3: expected STATE SUCCESSOR"},
        {"mdp\n", "m.tra:1: expected between 1 and"},
        {"\xff\xfe"
         "123",
         "UTF-16"},
        {"\3757zXZ", "xz"},
        {"# Transitions (CTMC)\n1 1\n0 0 1\n", "CTMC"},
        {"2 2\n0 1 3\n1 0 1\n", "CTMC"},
        {"2 2\n0 1 0.25\n1 0 1\n", "m.tra:2: a CTMC (not supported), or a malformed"},
        {"1 1 1 1\n0 0 0 1 0\n", "POMDP"},
        {"1 1 1\n0 0 0 [0.5,1]\n", "interval"},
        {"1 1 1\n0 1:x\n", "PROBABILITY:SUCCESSOR"},
        {"1000000000000 1\n0 0 1\n", "between 1 and 1000000000 states"},
        {"1000000000 1\n0 0 1\n", "999999999 states have no transitions"},
        {"1000000000 1\n999999999 0 1\n", "999999999 states have no transitions"},
        {"1 1 2\n0 0 0 0.5\n", "m.tra:1: expected the 2 transitions declared here, found 1"},
        {"1 1 2000000001\n0 0 0 1\n", "transitions, more than the limit of 2000000000"},
        {"1 1 1\n\n0 0 4294967296 1\n", "m.tra:3: expected a state below 1"},
        {"1 1 1\n0 0 18446744073709551616 1\n", "m.tra:2: expected STATE CHOICE"},
        {"1 1 1\n0 0 0 1 a b\n", "m.tra:2: expected STATE CHOICE"},
        {"1 1 1\n0 0 0 nan\n", "m.tra:2: "},
        {"mdp\n1 0 0 1\n0 0 0 1\n", "m.tra:3: expected states in ascending order"},
        {"2 1 2\n0 0 0 0.5 a\n0 0 1 0.5 b\n", "m.tra:3: expected the same action"},
        {"2 2 3\n0 0 0 0.5\n0 0 1 0.4\n1 0 1 1\n", "m.tra:2: "},
    };
    assert_each_refused("m.tra", cases, COUNT(cases));
}

static void bad_labels_are_refused(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"0=\"init\n", "m.lab:1: expected a label such as"},
        {"1=\"a\"\n", "expected label number 0"},
        {"0=\"a\" 1=\"a\"\n", "declared twice"},
        {"0=\"a\"\n3: 0\n", "m.lab:2: expected a state below 3"},
        {"0=\"a\"\n0: 1\n", "a declared label, found \"1\""},
        {"0=\"a\"\n0 0\n", "a state and a colon"},
    };
    assert_each_refused("m.lab", cases, COUNT(cases));
}

static void bad_valuations_are_refused(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"x\n", "m.sta:1: expected the names"},
        {"(x)\n0:(1)\n", "the model's 3 states, found 1"},
        {"(x)\n0:(1)\n0:(1)\n", "m.sta:3: expected each state once"},
        {"(x)\n0:(1)\n1:(true)\n", "variable x: expected a 64-bit integer"},
        {"(x)\n0:(true)\n1:(1)\n", "expected true or false"},
        {"(x)\n0:(9223372036854775808)\n", "64-bit integer"},
        {"(x)\n0:(1,2)\n", "one value for each variable"},
        {"(x,y)\n0:(1)\n", "variable y: "},
        {"(x)\n0:(1\n", "values in parentheses"},
    };
    assert_each_refused("m.sta", cases, COUNT(cases));
}

static void writing_is_lossless_unless_asked_to_round(void **state) {
    (void)state;
    mssp_error err;
    mssp_model *model = load_ferry();
    assert_ok(mssp_model_write_prism(model, "copy.tra", 0, &err));
    assert_string_equal(text_of("copy.tra"), ferry);
    assert_string_equal(text_of("copy.lab"), ferry_labels);
    assert_string_equal(text_of("copy.sta"), ferry_values);
    assert_ok(mssp_model_write_prism(model, "copy", MSSP_WRITE_DECIMALS, &err));
    assert_non_null(strstr(text_of("copy.tra"), "\n0 0 1 0.3333333333333333 sail\n"));
    mssp_model_free(model);
}

static void a_stale_sta_is_neither_adopted_nor_lost(void **state) {
    (void)state;
    mssp_error err;
    put_text("m.tra", ferry);
    mssp_model *model = load_model("m.tra");
    put_text("copy.sta", "old");
    assert_fails(mssp_model_write_prism(model, "copy", 0, &err), MSSP_ERR_IO, "copy.sta");
    assert_int_equal(scratch_file_count(), 2);
    assert_ok(mssp_model_write_prism(model, "fresh", 0, &err));
    assert_is_ferry("fresh.tra");
    mssp_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(reads_the_files_beside_the_model),
        scratch_test(a_chain_has_one_choice_a_state),
        scratch_test(untidy_text_is_the_same_model),
        scratch_test(lines_may_straddle_reads),
        scratch_test(gzip_is_read_and_checked),
        scratch_test(bad_transitions_are_refused),
        scratch_test(bad_labels_are_refused),
        scratch_test(bad_valuations_are_refused),
        scratch_test(writing_is_lossless_unless_asked_to_round),
        scratch_test(a_stale_sta_is_neither_adopted_nor_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
