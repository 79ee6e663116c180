mssp_add_component(mssp_plugin)
target_link_libraries(mssp_plugin
  PUBLIC PkgConfig::GMP PkgConfig::NETTLE Plain::glpk Plain::klu m
  PRIVATE mssp_threads)
set_source_files_properties(support/version.c PROPERTIES
  COMPILE_DEFINITIONS MSSP_VERSION="${PROJECT_VERSION}")

# Only the AVX2 kernel may fuse a multiplication with an addition. The other kernels pass
# wide vectors only to functions that are always inlined, so their calling convention is moot.
set_source_files_properties(solvers/autohit/kernel_avx2.c PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
set_source_files_properties(solvers/autohit/kernel_portable.c solvers/autohit/kernel_precise.c PROPERTIES
  COMPILE_OPTIONS -Wno-psabi)

# A choice has one to three edges as a rule, and a vectorised loop over so few is slower.
set_source_files_properties(agent/pass/backward.c agent/pass/forward.c agent/pass/reply.c PROPERTIES
  COMPILE_OPTIONS -fno-tree-vectorize)
