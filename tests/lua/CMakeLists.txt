# Runs `script` in a scratch folder of its own, with the interpreter command that follows.
function(mssp_add_lua_test name script)
  set(scratch "${PROJECT_BINARY_DIR}/scratch/${name}")
  add_test(NAME ${name} COMMAND sh -c [[rm -rf "$0" && mkdir -p "$0" && cd "$0" && exec "$@"]]
    "${scratch}" ${ARGN} "${script}" $<TARGET_FILE:mssp> "${PROJECT_SOURCE_DIR}")
  # A failed case counts even if the script never calls finish().
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "(^|\n)FAIL  " ENVIRONMENT
    "MSSP_STORE=;LUA_PATH=${PROJECT_SOURCE_DIR}/tests/lua/?.lua\;\;;LUA_CPATH=$<TARGET_FILE_DIR:mssp_module>/?.so")
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT
    "LSAN_OPTIONS=suppressions=${PROJECT_SOURCE_DIR}/tests/lua/known-leaks.txt:print_suppressions=0")
endfunction()

find_program(MSSP_STOCK_LUA NAMES lua5.4 lua-5.4 lua54 lua REQUIRED)

file(GLOB scripts CONFIGURE_DEPENDS test_*.lua)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  mssp_add_lua_test(lua/${name} "${script}" $<TARGET_FILE:mssp> run)
  if(NOT MSSP_SANITIZE) # a sanitized module cannot be loaded into a plain interpreter
    mssp_add_lua_test(module/${name} "${script}" "${MSSP_STOCK_LUA}")
  endif()
endforeach()
