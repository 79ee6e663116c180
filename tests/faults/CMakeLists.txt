add_library(mssp_test_allocator STATIC allocator.c)
mssp_configure(mssp_test_allocator)
target_include_directories(mssp_test_allocator PUBLIC ../importers)
target_compile_definitions(mssp_test_allocator PUBLIC MSSP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(mssp_test_allocator PUBLIC mssp_test_files mssp_store PkgConfig::JANSSON
  PRIVATE suitesparseconfig)
target_link_options(mssp_test_allocator PUBLIC
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=free)

mssp_add_c_tests(. mssp_test_allocator mssp_bindings PkgConfig::LUA)
target_link_options(test_stops PRIVATE LINKER:--wrap=budget_poll)

# Preloaded before any sanitizer has started, so it is built without one.
set(MSSP_SANITIZE "")
add_library(mssp_faults MODULE syscalls.c)
mssp_configure(mssp_faults)
mssp_add_lua_test(faults/test_durability "${CMAKE_CURRENT_SOURCE_DIR}/test_durability.lua"
  env FAULTS=$<TARGET_FILE:mssp_faults> "${MSSP_STOCK_LUA}")
