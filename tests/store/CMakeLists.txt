add_library(mssp_store_fixture STATIC store_fixture.c)
mssp_configure(mssp_store_fixture)
target_link_libraries(mssp_store_fixture PUBLIC mssp_store mssp_test_support)
target_compile_definitions(mssp_store_fixture
  PUBLIC RELEASED_FOLDER="${PROJECT_SOURCE_DIR}/tests/released")

mssp_add_c_tests(. mssp_store_fixture)
