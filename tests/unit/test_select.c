#include <stdio.h>
#include <string.h>

#include "fixtures.h"

/* State 2 * (x - 1) + (y - 1), for x up to 3 and y up to 2. It starts in 0 and ends in 4. */
static int make_city(void **model) {
    return mssp_generate_city(&(mssp_city){3, 2, 0, 1}, (mssp_model **)model, NULL);
}

static int free_city(void **model) {
    mssp_model_free(*model);
    return 0;
}

static void states_are_named_in_three_ways(void **model) {
    const char *cases[][2] = {
        {"goal", "4"},
        {"5, 3,3", "35"},
        {"x=2 & y>=2", "3"},
        {"\"goal\" | init", "04"},
        {"!x=1 & !goal", "235"},
        {"x=1 | x=2 & y=2", "013"},
        {"x-y-1=0", "25"},
        {"x+y*2 = 5", "14"},
        {"-x < -2", "45"},
        {"x/10 = 0.1", "01"},
        {"x*0.1*10 = 1", "01"},
        {"x + 9007199254740992 = 9007199254740993", "01"},
        {"mod(pow(3,39) + x, 3) = 0", "45"},
        {"x>1 => y=1", "0124"},
        {"goal <=> x=3", "01234"},
        {"(x=1 ? y : 2) != 2", "0"},
        {"min(x,y,5)=2", "35"},
        {"mod(-x,3)=1", "23"},
        {"floor(x/2)+ceil(y/2) = pow(2,1)", "2345"},
        {"false", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_error err;
        mssp_state_set set;
        char found[8] = "";
        assert_ok(mssp_model_select(*model, cases[i][0], &set, &err));
        for (uint32_t j = 0; j < set.count && j + 1 < sizeof found; j++) {
            found[j] = (char)('0' + set.states[j]);
        }
        assert_string_equal(found, cases[i][1]);
        mssp_state_set_free(&set);
    }
}

static void mistakes_are_explained(void **model) {
    char deep[2000] = "";
    memset(deep, '(', sizeof deep - 1);
    const char *cases[][2] = {
        {"nowhere", "Labels: init, goal. Variables: x, y."},
        {"6", "the last state is 5"},
        {"1,,2", "commas"},
        {"1 2", "commas"},
        {"", "a name or a number"},
        {"x", "a condition"},
        {"x & goal", "a condition before"},
        {"x=goal", "a number at 'goal'"},
        {"(x=1", "closing bracket"},
        {"\"goal", "closing quote"},
        {"x=1 y=2", "an operator"},
        {"x==1", "at '=1'"},
        {deep, "limit of 500"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mssp_error err;
        mssp_state_set set;
        assert_fails(mssp_model_select(*model, cases[i][0], &set, &err), MSSP_ERR_INPUT,
                     cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(states_are_named_in_three_ways),
        cmocka_unit_test(mistakes_are_explained),
    };
    return cmocka_run_group_tests(tests, make_city, free_city);
}
