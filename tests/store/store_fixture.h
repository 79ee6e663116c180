/* A store in a fresh working folder, and things to put in it. */
#ifndef MSSP_TESTS_STORE_FIXTURE_H
#define MSSP_TESTS_STORE_FIXTURE_H

#include <mssp/store.h>

#include "testing.h"

#define STORE_FILE "test.db"
#define STORE_TEST(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)

/* A test's state. The store is not open until open_store() is called. */
typedef struct {
    char folder[4096];
    mssp_store *store;
    mssp_instance *instance; /* two agents of one team on a ring of four states */
    mssp_result *result;     /* its strategy has one rule and one plan */
} store_fixture;

int enter_folder(void **state);
int leave_folder(void **state);
/* Closes the store first if it is open. */
store_fixture *open_store(void **state);

/* Two choices in each state but the last, which is a dead end and carries `label`. It has decimal
 * and exact weights, named and unnamed actions, variables and notes. */
mssp_model *ring_model(uint32_t states, const char *label);
/* The agents go from the first state of a ring to its last. */
mssp_instance *ring_instance(uint32_t states, const char *label, uint32_t agents);
mssp_result *plain_result(const mssp_instance *instance);

/* Runs SQL on STORE_FILE as another program would. Returns the last value that it selected. */
const char *query(const char *sql);

#endif
