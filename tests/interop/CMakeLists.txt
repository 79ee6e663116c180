# Each is skipped unless its checker is on the PATH. .ci/run puts bin/ there for Storm.
foreach(checker storm prism)
  mssp_add_lua_test(interop/${checker} "${CMAKE_CURRENT_SOURCE_DIR}/test_checker.lua"
    env CHECKER=${checker} "${MSSP_STOCK_LUA}")
  set_tests_properties(interop/${checker} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
mssp_add_lua_test(interop/jani "${CMAKE_CURRENT_SOURCE_DIR}/test_jani.lua" "${MSSP_STOCK_LUA}")
set_tests_properties(interop/jani PROPERTIES SKIP_RETURN_CODE 77)

# Skipped without root, or without Debian's slurmctld, slurmd and slurm-client.
mssp_add_lua_test(interop/slurm "${CMAKE_CURRENT_SOURCE_DIR}/test_slurm.lua"
  "${CMAKE_CURRENT_SOURCE_DIR}/with-slurm" "${MSSP_STOCK_LUA}")
set_tests_properties(interop/slurm PROPERTIES SKIP_RETURN_CODE 77)
