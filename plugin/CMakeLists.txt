mssp_add_component(mssp_plugin)
target_link_libraries(mssp_plugin
  PUBLIC PkgConfig::GMP PkgConfig::NETTLE Plain::glpk Plain::klu m
  PRIVATE OpenMP::OpenMP_C)
set_source_files_properties(support/version.c PROPERTIES
  COMPILE_DEFINITIONS MSSP_VERSION="${PROJECT_VERSION}")
